import { Failure } from '../../shared/errors';

const MAX_PICTURE_BYTES = 20 * 1024 * 1024;

const SIGNATURES = {
  JPEG: /^\xff\xd8\xff/,
  PNG: /^\x89PNG/,
  WebP: /^RIFF.{4}WEBP/s,
  HEIC: /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s,
};

async function whyUnopened(file: File): Promise<string> {
  const opening = String.fromCharCode(...new Uint8Array(await file.slice(0, 16).arrayBuffer()));
  const [kind] = Object.entries(SIGNATURES).find(([, signature]) => signature.test(opening)) ?? [];
  if (!kind) return 'is not a picture that can be opened. Use a JPEG or a PNG.';
  if (kind !== 'HEIC') return `is a ${kind} that is damaged or incomplete. Ask for it to be sent again.`;
  return `is an iPhone’s HEIC picture${/\.hei[cf]$/i.test(file.name) ? '' : ', in spite of its name'}, which cannot be opened. Ask for it by email, which makes it a JPEG, or choose Settings, Camera, Formats, Most Compatible on the iPhone.`;
}

/** Upright, whichever way the camera was held. */
export async function openPicture(file: File): Promise<ImageBitmap> {
  if (file.size > MAX_PICTURE_BYTES)
    throw new Failure('bad-input', `${file.name} is too large: the limit for a picture is 20 MB.`);
  try {
    return await createImageBitmap(file, { imageOrientation: 'from-image' });
  } catch {
    throw new Failure('bad-input', `${file.name} ${await whyUnopened(file)}`);
  }
}

function canvasOf(width: number, height: number): [HTMLCanvasElement, CanvasRenderingContext2D] {
  const canvas = Object.assign(document.createElement('canvas'), {
    width: Math.ceil(width),
    height: Math.ceil(height),
  });
  return [canvas, canvas.getContext('2d')!];
}

/** A quarter turn clockwise. */
export function turned(picture: ImageBitmap): Promise<ImageBitmap> {
  const [canvas, context] = canvasOf(picture.height, picture.width);
  context.setTransform(0, 1, -1, 0, picture.height, 0);
  context.drawImage(picture, 0, 0);
  return createImageBitmap(canvas);
}

/** Cropped to fill a card at 300 dots an inch, in as much detail as a scheme file has room for. */
export function asArtwork(picture: ImageBitmap): string {
  const [canvas, context] = canvasOf(1012, 638);
  const scale = Math.max(canvas.width / picture.width, canvas.height / picture.height);
  const [width, height] = [picture.width * scale, picture.height * scale];
  context.fillStyle = '#ffffff';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, (canvas.width - width) / 2, (canvas.height - height) / 2, width, height);
  return [0.9, 0.7, 0.4, 0.2]
    .map((quality) => canvas.toDataURL('image/jpeg', quality))
    .find(({ length }) => length < 400_000)!;
}

/** Sharp enough for a card printer, and small enough to travel in a scheme file. */
export function asLogo(picture: ImageBitmap): string {
  const scale = Math.min(1, 320 / picture.width, 140 / picture.height);
  const [canvas, context] = canvasOf(picture.width * scale, picture.height * scale);
  context.drawImage(picture, 0, 0, canvas.width, canvas.height);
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

/** Under about 150 dots an inch on the card. */
export function isBlurred(picture: ImageBitmap, { zoom }: Crop): boolean {
  return cropSize(picture, zoom).width < PHOTO.width / 3;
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
