import { dateInWords, localDate, localTime } from '../../dates';
import { counted, listed } from '../../words';
import type { RestorePreview } from './types';

const LOSES_ALL_SINCE =
  'Cards issued after the backup will be unknown here. Do again each cancellation, suspension, closing, edit and erasure that came after it.';

const WARNINGS: Record<RestorePreview['present'], string[]> = {
  readable: [],
  shared: ['This desk leaves the shared register. It must not issue cards while other desks still use that.'],
  none: [`There is no register here to carry anything forward from. ${LOSES_ALL_SINCE}`],
  unreadable: [`The present register cannot be read. ${LOSES_ALL_SINCE}`],
  away: [
    `The shared register cannot be reached. ${LOSES_ALL_SINCE}`,
    'This desk leaves the shared register. It must not issue cards while other desks still use that.',
  ],
  another: [
    `The backup is of another desk, with other keys. This desk’s people, cards and keys are all set aside. ${LOSES_ALL_SINCE}`,
  ],
};

/** The same sentences for the window and the command line. */
export function describeRestore(preview: RestorePreview): Record<'about' | 'kept' | 'undone', string[]> {
  const { madeAt, madeOn, present, carried, keepsOperators, undone, missingKeyVersion } = preview;
  const made = new Date(madeAt);
  const since = [
    carried?.laterCards && counted(carried.laterCards, 'later card'),
    carried?.cancelled && counted(carried.cancelled, 'cancellation'),
    carried?.erased && counted(carried.erased, 'erasure'),
  ].filter((words) => typeof words === 'string');
  return {
    about: [`The backup was made on ${dateInWords(localDate(made))} at ${localTime(made)}, at ${madeOn}.`],
    kept: [
      ...(carried
        ? [
            `What this desk knows of people, cards and batches is kept${since.length ? `, including ${listed(since)}` : ''}.`,
          ]
        : []),
      ...(keepsOperators ? ['Operators and passphrases stay as they are now, and no key is lost.'] : []),
    ],
    undone: [
      ...WARNINGS[present],
      ...(carried && !carried.whole
        ? [
            'The present register is damaged, and only what can be read of it is kept. Check that each card cancelled since is on the hotlist, and that each person erased since cannot be found.',
          ]
        : []),
      ...(carried?.issuedAnyway
        ? [
            `The backup has had these people taken out of a batch, but they were given a card here: ${listed(carried.issuedAnyway)}. Erase or close their records again.`,
          ]
        : []),
      ...(preview.operatorsInDoubt
        ? [
            `These operators are not in the backup, but can still sign in here: ${listed(preview.operatorsInDoubt)}. Remove any who has left.`,
          ]
        : []),
      ...(keepsOperators
        ? []
        : [
            'Operators, passphrases and keys will be the backup’s. Remove again anyone who has left, and import any newer keys.',
          ]),
      ...(preview.desksLetIn
        ? [
            `These branch desks will be able to connect: ${listed(preview.desksLetIn)}. Revoke any that should not, and invite again any that joined since.`,
          ]
        : []),
      ...(missingKeyVersion
        ? [
            `Some cards have keys of version ${missingKeyVersion}, which the backup lacks. Restore a later backup, or import them from a sealed key file.`,
          ]
        : []),
      ...(preview.tokensToConnect ?? []).map(
        (label) =>
          `Some keys are in the token “${label}”, and not in the backup. Connect it afterwards, with its module and PIN.`,
      ),
      ...undone.map((what) => `${what} is undone.`),
    ],
  };
}
