import type { HandlersOf } from '../../../shared/ipc/channel';
import type { READER_CHANNELS } from '../../../shared/ipc/readers/channels';
import type { Parts } from '../parts';

export function readerHandlers({ chosenReader, tray }: Parts): HandlersOf<typeof READER_CHANNELS> {
  return {
    'station.view': () => chosenReader.view(),
    'station.chooseReader': (name) => chosenReader.chooseReader(name),
    'station.readAgain': () => chosenReader.readAgain(),
    'station.stop': () => chosenReader.stop(),

    'tray.add': ({ chip, withItso }) => void tray.add(chip, withItso),
    'tray.lay': (id) => tray.lay(id),
    'tray.lift': () => tray.lift(),
    'tray.discard': (id) => tray.discard(id),
  };
}
