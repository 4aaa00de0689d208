import { Failure } from '../../shared/errors';

const MAX_PICTURE_BYTES = 20 * 1024 * 1024;

/** Upright, whichever way the camera was held. */
export async function openPicture(file: File): Promise<ImageBitmap> {
  if (file.size > MAX_PICTURE_BYTES)
    throw new Failure('bad-input', `${file.name} is too large: the limit for a picture is 20 MB.`);
  try {
    return await createImageBitmap(file, { imageOrientation: 'from-image' });
  } catch {
    throw new Failure('bad-input', `${file.name} is not a picture that can be opened. Use a JPEG or a PNG.`);
  }
}

/** Sharp enough for a card printer, and small enough to travel in a scheme file. */
export function asLogo(picture: ImageBitmap): string {
  const scale = Math.min(1, 320 / picture.width, 140 / picture.height);
  const canvas = Object.assign(document.createElement('canvas'), {
    width: Math.ceil(picture.width * scale),
    height: Math.ceil(picture.height * scale),
  });
  canvas.getContext('2d')!.drawImage(picture, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/png');
}

/** A passport photo's 35 by 45. */
export const PHOTO = { width: 420, height: 540 };

/** `x` and `y` are the middle of what is kept, in the picture's pixels. */
export interface Crop {
  x: number;
  y: number;
  zoom: number;
}

export const MAX_ZOOM = 5;

export function cropSize(picture: ImageBitmap, zoom: number): { width: number; height: number } {
  const scale = Math.min(picture.width / PHOTO.width, picture.height / PHOTO.height) / zoom;
  return { width: PHOTO.width * scale, height: PHOTO.height * scale };
}

export function withinPicture(picture: ImageBitmap, crop: Crop): Crop {
  const clamp = (value: number, least: number, most: number): number =>
    Math.max(least, Math.min(most, value));
  const zoom = clamp(crop.zoom, 1, MAX_ZOOM);
  const { width, height } = cropSize(picture, zoom);
  return {
    zoom,
    x: clamp(crop.x, width / 2, picture.width - width / 2),
    y: clamp(crop.y, height / 2, picture.height - height / 2),
  };
}

export function drawCrop(canvas: HTMLCanvasElement, picture: ImageBitmap, { x, y, zoom }: Crop): void {
  const { width, height } = cropSize(picture, zoom);
  const context = Object.assign(canvas.getContext('2d')!, {
    fillStyle: '#ffffff',
    imageSmoothingQuality: 'high',
  });
  // A JPEG has no transparency, and would show it as black.
  context.fillRect(0, 0, PHOTO.width, PHOTO.height);
  context.drawImage(picture, x - width / 2, y - height / 2, width, height, 0, 0, PHOTO.width, PHOTO.height);
}
