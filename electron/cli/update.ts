import type { Command } from 'commander';
import { fullName } from '../../shared/holder/cardholder';
import { loadHolder } from '../workstation/issuing/holder-file';
import { saveEdit, workOutUpdate } from '../workstation/people/update';
import { define, HOLDER_HELP, warn } from './command';
import { changeInWords, FACE_OUT_OF_DATE, warnOfSharing, warnOfText } from './warnings';

export function addUpdateCommand(program: Command): void {
  define<{ holder: string }>(
    program
      .command('update')
      .description('change the record that the file’s cardNumber names, with no card')
      .requiredOption(
        '--holder <file>',
        `${HOLDER_HELP}; what it leaves out stays, and null takes a value away`,
      ),
    async (run, options) => {
      const input = loadHolder(options.holder);
      const issuer = await run.openIssuer();
      const edit = await workOutUpdate(issuer, input);
      const { scheme, details, changes, respellings, person } = edit;
      const updated = await saveEdit(issuer, edit);
      warnOfText(scheme, details, respellings);
      if (
        details.postcode !== person.details.postcode &&
        details.addressLines &&
        String(details.addressLines) === String(person.details.addressLines)
      )
        warn('The postcode has changed, but the street has not. Give “addressLines” if they have moved.');
      run.print(
        { ...updated, changes, sharedNumbers: warnOfSharing(edit.sharing) },
        changes.length ? `Updated the record of ${fullName(details)}.` : 'Nothing has changed.',
        ...changes.map(changeInWords),
        ...(updated.cardIsBehind
          ? ['Their card is behind the record. Run sync when it is next presented.']
          : []),
        ...(updated.faceIsOutOfDate ? [FACE_OUT_OF_DATE] : []),
      );
    },
  );
}
