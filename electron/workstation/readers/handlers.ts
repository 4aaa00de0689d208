import type { HandlersOf } from '../../../shared/ipc/channel';
import type { READER_CHANNELS } from '../../../shared/ipc/readers/channels';
import type { Context } from '../parts';

export function readerHandlers({ station, tray }: Context): HandlersOf<typeof READER_CHANNELS> {
  return {
    'station.view': () => station.view(),
    'station.chooseReader': (name) => station.chooseReader(name),
    'station.readAgain': () => station.readAgain(),
    'station.stop': () => station.stop(),

    'tray.add': ({ chip, withItso }) => void tray.add(chip, withItso),
    'tray.lay': (id) => tray.lay(id),
    'tray.lift': () => tray.lift(),
    'tray.discard': (id) => tray.discard(id),
  };
}
