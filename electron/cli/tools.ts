import type { Command } from 'commander';
import { hexNumber } from '../../shared/bytes';
import { KeySetting } from '../../shared/card/rights';
import { Failure } from '../../shared/errors';
import {
  accessBitsOf,
  rightOf,
  workAccessBits,
  workAid,
  workKeySettings,
  workRights,
  workStatus,
  workUid,
  type Worked,
} from '../../shared/tools/calculators';
import { workMfPassword } from '../workstation/classic/mf-password';
import { define } from './command';

type SettingOptions = Partial<Record<keyof typeof KeySetting | 'card', boolean>> & { changedBy?: string };

function keySettings(options: SettingOptions, [given]: string[]): Worked {
  const { card, changedBy } = options;
  const bits = Object.entries(KeySetting).reduce(
    (sum, [name, bit]) => sum | (options[name as keyof typeof KeySetting] ? bit : 0),
    0,
  );
  if (Boolean(given) === Boolean(bits || changedBy))
    throw new Failure('bad-input', 'Give either the byte, or the options that make it up.');
  const changer = rightOf(changedBy === 'itself' ? 'E' : (changedBy ?? '0'));
  return workKeySettings(given ?? changer + hexNumber(bits, 1), card ? 'card' : 'application');
}

export function addToolsCommands(program: Command): void {
  const tools = program
    .command('tools')
    .description('calculators for rights, keys, AIDs, UIDs and status words');
  const add = <Options>(
    usage: string,
    description: string,
    work: (options: Options, operands: string[]) => Worked,
  ): Command => {
    const command = tools.command(usage).description(description);
    define<Options>(command, (run, options, ...operands) => {
      const { json, facts } = work(options, operands);
      run.print(json, ...facts.map((fact) => fact.join(': ')));
    });
    return command;
  };

  add(
    'rights <rights...>',
    'E1F2, or read, write, read-and-write and change, such as: free 1 never 2',
    (_, words) => workRights((words.length === 4 ? words.map(rightOf) : words).join('')),
  );
  add('key-settings [byte]', 'explain a key settings byte, or make one', keySettings)
    .option('--card', 'at card level, not an application’s')
    .option('--changed-by <key>', 'what changes the other keys: a key, “itself” or “never”')
    .option('--master-changeable', 'the master key can be changed')
    .option('--free-listing', 'anyone may list what is here')
    .option('--free-create', 'anyone may create')
    .option('--changeable', 'these settings can be changed');
  add(
    'access-bits <bits...>',
    'a Classic’s 787788, or its four conditions, such as: 100 100 100 011',
    (_, words) => workAccessBits(words[0]!.length === 3 ? accessBitsOf(words) : words.join('')),
  );
  add('aid <aid...>', 'a MAD AID as DESFire AIDs, or the other way', (_, words) => workAid(words.join('')));
  add('uid <uid...>', 'a UID as door and library systems show it', (_, words) => workUid(words.join('')));
  add('status <word...>', 'what a status word means', (_, words) => workStatus(words.join('')));
  add('mf-password <keyA> <keyB>', 'the MF_password of a Classic sector (NXP AN02105)', (_, [keyA, keyB]) =>
    workMfPassword(keyA!, keyB!),
  );
}
