import { existsSync, readFileSync } from 'node:fs';
import { arch, release } from 'node:os';
import { join } from 'node:path';
import type { HandlersOf } from '../../../shared/ipc/channel';
import { traceAsText } from '../../../shared/ipc/inspect/types';
import type { SUPPORT_CHANNELS } from '../../../shared/ipc/support/channels';
import { SQLITE_DRIVER } from '../../register/sqlite-drivers';
import { writeWhole } from '../../storage/text-file';
import { today } from '../accounts/issuer';
import { homePath } from '../data/home';
import type { OwnParts } from '../parts';
import { LOG_FILES } from './log';
import { diagnose, thisMachine, tryCard } from './reader-check';
import { selfTest, selfTestAsText } from './self-test';

export function supportHandlers({
  host,
  session,
  chosenReader,
}: OwnParts): HandlersOf<typeof SUPPORT_CHANNELS> {
  let lastSelfTest: string | undefined;
  const about = async (): Promise<string> => {
    const { reader = 'none', readers } = await chosenReader.view();
    return [
      `Cardwright ${host.version}, in ${session.mode}, on Electron ${host.electronVersion}`,
      `System: ${process.platform} ${release()} ${arch()}`,
      `SQLite driver: ${SQLITE_DRIVER}`,
      `PC/SC driver: ${host.pcsc.driver ?? 'none'}`,
      `Reader: ${reader}`,
      `All readers: ${readers.map(({ name }) => name).join('; ') || 'none'}`,
    ].join('\n');
  };
  return {
    'help.checkReader': async () => [
      ...diagnose(host.pcsc.state, thisMachine()),
      await tryCard(chosenReader),
    ],
    'help.selfTest': async () => {
      const test = await chosenReader.operate('Self-test', selfTest);
      lastSelfTest = selfTestAsText(test, await about(), chosenReader.lastTrace!);
      return test.results;
    },
    'help.saveSelfTest': () =>
      lastSelfTest && host.saveFile('cardwright-self-test.txt', (path) => writeWhole(path, lastSelfTest!)),
    'help.saveBundle': async () => {
      const { strToU8, zipSync } = await import('fflate');
      const findings = diagnose(host.pcsc.state, thisMachine()).map(
        ({ cause, cure = '' }) => `${cause}. ${cure}`,
      );
      const logs = LOG_FILES.map((name) => [name, join(homePath.logs(host.home), name)] as const).filter(
        ([, path]) => existsSync(path),
      );
      const texts = {
        'about.txt': [await about(), '', ...findings].join('\n'),
        'last-trace.txt': chosenReader.lastTrace && traceAsText(chosenReader.lastTrace),
        'self-test.txt': lastSelfTest,
        ...Object.fromEntries(logs.map(([name, path]) => [name, readFileSync(path, 'utf8')])),
      };
      const files = Object.entries(texts).flatMap(([name, text]) => (text ? [[name, strToU8(text)]] : []));
      return host.saveFile(`cardwright-support-${today(host)}.zip`, (path) =>
        writeWhole(path, zipSync(Object.fromEntries(files))),
      );
    },
  };
}
