import { fromHex, hexNumber, toHex, type Hex } from '../../shared/bytes';
import { contentLength, dataOf, type FileImage } from '../../shared/card/image';
import { Comms, commsMode } from '../../shared/card/rights';
import { Status } from '../../shared/card/status';
import { Failure } from '../../shared/errors';
import type { CardKey } from '../crypto/card-key';
import type { CreatableFile, Desfire } from '../desfire/desfire';
import { hasStatus, isAccessRefused } from '../desfire/errors';
import { readFile } from './capture-application';
import type { Step, WhichKey } from './steps';

export type KeyLookup = (aid: Hex, keyNo: number, which: WhichKey) => CardKey;

async function readsBack(card: Desfire, file: FileImage): Promise<boolean> {
  const { id, settings } = file;
  if (!contentLength(settings!)) return contentLength(await card.getFileSettings(id)) === 0;
  card.hopeFor(fromHex(dataOf(file) ?? ''));
  return toHex(await readFile(card, id, settings!, commsMode(settings!.comms))) === dataOf(file);
}

async function perform(card: Desfire, step: Step, keyOf: KeyLookup): Promise<void> {
  switch (step.do) {
    case 'authenticate':
      return card.enter(step.aid, step.keyNo, keyOf(step.aid, step.keyNo, step.key));
    case 'create-application':
      return card.createApplication(step.aid, step.keys);
    case 'change-key-settings':
      return card.changeKeySettings(step.settings);
    case 'change-key':
      return card.changeKey(
        step.keyNo,
        keyOf(step.aid, step.keyNo, 'wanted'),
        keyOf(step.aid, step.keyNo, step.from),
      );
    case 'delete-application':
      return card.deleteApplication(step.aid);
    case 'delete-file':
      return card.deleteFile(step.file);
    case 'create-file':
      return card.createFile(step.file, step.settings as CreatableFile);
    case 'change-rights':
      return card.changeFileSettings(step.file, Comms.plain, step.rights);
    case 'write-data':
      return card.writeData(step.file, 0, fromHex(step.data));
    case 'write-record':
      return card.writeRecord(step.file, 0, fromHex(step.data));
    case 'clear-records':
      return card.clearRecordFile(step.file);
    case 'commit':
      return card.commit();
    case 'verify':
      if (await readsBack(card, step.file)) return;
      throw new Failure(
        'card-fault',
        `File ${hexNumber(step.file.id)} of ${step.aid} did not read back as it was written.`,
      );
  }
}

function explain(error: unknown, step: Step): unknown {
  if (hasStatus(error, Status.outOfMemory)) {
    return new Failure(
      'no-room',
      'The card ran out of memory: it had less free than could be told beforehand.',
    );
  }
  if (step.do !== 'authenticate' || !isAccessRefused(error)) return error;
  const cause =
    step.key === 'factory'
      ? `New applications on this card do not start with the factory key: its supplier has set another.`
      : `Key ${step.keyNo} of ${step.aid} is not the one that this desk gave it.`;
  return new Failure('card-fault', cause);
}

/** `onStep` is told of each step as it begins. */
export async function runSteps(
  card: Desfire,
  steps: Step[],
  keyOf: KeyLookup,
  onStep?: (step: Step, done: number) => void,
): Promise<void> {
  for (const [done, step] of steps.entries()) {
    onStep?.(step, done);
    card.foresee(async (standIn) => {
      for (const next of steps.slice(done)) await perform(standIn, next, keyOf);
    });
    try {
      await perform(card, step, keyOf);
    } catch (error) {
      throw explain(error, step);
    }
  }
}
