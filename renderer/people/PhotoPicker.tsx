import './photo.css';
import { Camera, FolderOpen, RotateCw } from 'lucide-react';
import { useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { messageOf } from '../../shared/errors';
import { Button } from '../components/Button';
import { FileButton } from '../components/FileButton';
import {
  cropSize,
  drawCrop,
  isBlurred,
  MAX_ZOOM,
  openPicture,
  PHOTO,
  turned,
  withinPicture,
  type Crop,
} from '../components/pictures';
import { Notice } from '../components/status';

const KEY_STEP = 0.04;
const MOVES: Record<string, [x: number, y: number, zoom: number]> = {
  ArrowLeft: [1, 0, 0],
  ArrowRight: [-1, 0, 0],
  ArrowUp: [0, 1, 0],
  ArrowDown: [0, -1, 0],
  '+': [0, 0, 0.1],
  '=': [0, 0, 0.1],
  '-': [0, 0, -0.1],
};

/** Tells `onChange` of the cropped picture, as a JPEG. */
export function PhotoPicker({ onChange }: { onChange(photo: string | undefined): void }): ReactNode {
  const [shown, setShown] = useState<{ picture: ImageBitmap; crop: Crop }>();
  const [filming, setFilming] = useState(false);
  const [problem, setProblem] = useState<string>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const video = useRef<HTMLVideoElement>(null);

  useEffect(() => {
    if (shown && canvas.current) drawCrop(canvas.current, shown.picture, shown.crop);
    if (shown) onChange(canvas.current?.toDataURL('image/jpeg', 0.9));
  }, [shown, filming, onChange]);
  useEffect(() => void canvas.current?.focus(), [shown?.picture]);
  useEffect(() => {
    if (!filming) return undefined;
    const opening = navigator.mediaDevices.getUserMedia({ video: { width: 1280, height: 720 } });
    opening.then(
      (stream) => video.current && (video.current.srcObject = stream),
      () => (
        setFilming(false),
        setProblem(
          'No camera could be opened. Plug one in, close any program that is using it, or choose a file.',
        )
      ),
    );
    return () =>
      void opening
        .then((stream) => stream.getTracks().forEach((track) => track.stop()))
        .catch(() => undefined);
  }, [filming]);

  const take = (opening: Promise<ImageBitmap>): Promise<void> =>
    opening.then(
      (picture) => {
        setShown({ picture, crop: { x: picture.width / 2, y: picture.height / 2, zoom: 1 } });
        setFilming(false);
        setProblem(undefined);
      },
      (error) => setProblem(messageOf(error)),
    );
  /** By shares of what is in view. */
  const move = (across: number, down: number, zoom = 0): void =>
    setShown((now) => {
      const { picture, crop } = now!;
      const { width, height } = cropSize(picture, crop.zoom);
      return {
        picture,
        crop: withinPicture(picture, {
          x: crop.x + across * width,
          y: crop.y + down * height,
          zoom: crop.zoom + zoom,
        }),
      };
    });
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = MOVES[event.key];
    if (!step) return;
    event.preventDefault();
    move(step[0] * KEY_STEP, step[1] * KEY_STEP, step[2]);
  };

  const cropping = shown && !filming;
  return (
    <>
      {problem && <Notice tone="bad" title={problem} />}
      <div className="crop">
        {filming && <video ref={video} autoPlay muted aria-label="What the camera sees" />}
        {!filming && !shown && <div className="crop-empty">No picture yet</div>}
        {cropping && (
          <canvas
            ref={canvas}
            {...PHOTO}
            tabIndex={0}
            role="application"
            aria-label="Crop. Arrow keys move the picture; plus and minus zoom."
            onKeyDown={onKeyDown}
            onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
            onPointerMove={({ buttons, movementX, movementY, currentTarget }) =>
              buttons && move(-movementX / currentTarget.clientWidth, -movementY / currentTarget.clientHeight)
            }
          />
        )}
        <div className="stack">
          <div className="row">
            <Button
              kind={filming ? 'primary' : 'secondary'}
              icon={Camera}
              onClick={() => (filming ? take(createImageBitmap(video.current!)) : setFilming(true))}
            >
              {filming ? 'Take the photo' : 'Use the camera'}
            </Button>
            <FileButton icon={FolderOpen} onFile={(file) => take(openPicture(file))}>
              Choose a file
            </FileButton>
          </div>
          {cropping && (
            <>
              <p className="muted">
                Drag the picture, or move it with the arrow keys, until the face fills the frame.
              </p>
              {isBlurred(shown.picture, shown.crop) && (
                <Notice tone="warn" title="This picture is too small, and will print blurred">
                  <p>{shown.crop.zoom > 1 ? 'Zoom out, or use a larger one.' : 'Use a larger one.'}</p>
                </Notice>
              )}
              <div className="row">
                <Button small icon={RotateCw} onClick={() => take(turned(shown.picture))}>
                  Rotate
                </Button>
              </div>
              <label>
                Zoom
                <input
                  type="range"
                  min={1}
                  max={MAX_ZOOM}
                  step={0.05}
                  value={shown.crop.zoom}
                  onChange={({ target }) => move(0, 0, target.valueAsNumber - shown.crop.zoom)}
                />
              </label>
            </>
          )}
        </div>
      </div>
    </>
  );
}
