import type { Lane } from '../../shared/ipc/batches/types';
import { listen } from '../bridge';

/** Pitches in hertz: two rising notes for a good card, and three low ones for any other. */
const TUNES = { done: [880, 1320], failed: [220, 220, 220] };
const NOTE_SECONDS = 0.13;

let audio: AudioContext | undefined;

function play(pitches: number[]): void {
  audio ??= new AudioContext();
  for (const [at, frequency] of pitches.entries()) {
    const note = new OscillatorNode(audio, { frequency, type: 'triangle' });
    const start = audio.currentTime + 1.3 * NOTE_SECONDS * at;
    note.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
    note.start(start);
    note.stop(start + NOTE_SECONDS);
  }
}

/** On every screen, since a run goes on while the operator looks elsewhere. */
export function soundSignals(): void {
  let before: Lane[] = [];
  listen('lanes', ({ lanes }) => {
    for (const { reader, state, signals } of lanes) {
      const isNew = signals > (before.find((lane) => lane.reader === reader)?.signals ?? 0);
      if (isNew && (state === 'done' || state === 'failed')) play(TUNES[state]);
    }
    before = lanes;
  });
}
