import type { OwnOf, SharedOf } from '../../../shared/ipc/office/places';
import type { READER_CHANNELS } from '../../../shared/ipc/readers/channels';
import type { OwnParts, Parts } from '../parts';

export function readerHandlers({ chosenReader }: Parts): SharedOf<typeof READER_CHANNELS> {
  return {
    'station.view': () => chosenReader.view(),
    'station.chooseReader': (name) => chosenReader.chooseReader(name),
    'station.readAgain': () => chosenReader.readAgain(),
    'station.stop': () => chosenReader.stop(),
  };
}

export function trayHandlers({ tray }: OwnParts): OwnOf<typeof READER_CHANNELS> {
  return {
    'tray.add': ({ chip, withItso }) => void tray.add(chip, withItso),
    'tray.lay': (id) => tray.lay(id),
    'tray.lift': () => tray.lift(),
    'tray.discard': (id) => tray.discard(id),
  };
}
