import type { Command } from 'commander';
import { hexNumber } from '../../shared/bytes';
import { BAD_SIGNATURE } from '../../shared/card/originality';
import { PRACTICE_CLASSIC_KEY } from '../../shared/classic/keys';
import type { ClassicReport } from '../../shared/classic/report';
import { dateInWords, localDate } from '../../shared/dates';
import type { Dump } from '../../shared/dumps/dump';
import { Failure } from '../../shared/errors';
import { reportOnAny } from '../../shared/inspect/any-card';
import type { Report } from '../../shared/inspect/report';
import { BUILT_IN_SCHEMES } from '../../shared/scheme/built-in';
import { counted } from '../../shared/words';
import { inspectAnyCard, openCardPath, readClassicKeys, saveImage } from '../workstation/inspect/inspect';
import { define, READER_HELP, TRACE_HELP } from './command';
import type { CardOptions, Run } from './run';

interface Options extends Partial<CardOptions> {
  card: string;
  mask?: boolean;
  pinStdin?: boolean;
  save?: string;
  classicKeys?: string;
}

async function load(run: Run, options: Options, file: string | undefined): Promise<Dump> {
  const { reader, pinStdin } = options;
  if (!file === !reader) throw new Failure('bad-input', 'Give either a file or --reader.');
  if (!reader) {
    if (pinStdin)
      throw new Failure('bad-input', 'A PIN opens items on a card, not in a file. Use it with --reader.');
    return openCardPath(file!);
  }
  if (pinStdin) await run.open();
  const pin = pinStdin ? await run.secrets.ask('The cardholder’s PIN') : undefined;
  const { practice, operator } = run.options;
  const keys = options.classicKeys
    ? readClassicKeys(options.classicKeys)
    : practice
      ? [PRACTICE_CLASSIC_KEY]
      : operator
        ? undefined
        : [];
  const card = { ...options, reader };
  const image = await (keys && !pinStdin
    ? run.withCard('inspect', card, (link) => inspectAnyCard(link, keys))
    : run.ask('command.inspect', { pin }, { card }));
  return { format: 'reader', cards: [image], skipped: [] };
}

function inWords({
  product,
  originality,
  uid,
  freeMemory,
  summary,
  citizen,
  itso,
  applications,
  findings,
  checks,
  sectors = [],
}: Report & Partial<ClassicReport>): string[] {
  const unchecked = checks.filter(({ result }) => result === 'not checked').length;
  return [
    `${summary.headline}. ${summary.advice}`,
    '',
    `${product}, UID ${uid}${freeMemory === undefined ? '' : `, ${counted(freeMemory, 'byte')} free`}`,
    ...(originality === 'none' ? [] : [originality === 'good' ? 'Its UID is signed by NXP.' : BAD_SIGNATURE]),
    ...applications.map(({ aid, files }) => {
      const [whole, inPart] = ['read', 'partly read'].map(
        (wanted) => files.filter(({ state }) => state === wanted).length,
      );
      return `  ${aid}: ${counted(files.length, 'file')}, ${whole} read${inPart ? `, ${inPart} read in part` : ''}`;
    }),
    ...sectors.map(
      ({ sector, state, use, accessBits }) =>
        `  Sector ${sector}: ${[state, use, accessBits && `access bits ${accessBits}`].filter(Boolean).join(', ')}`,
    ),
    ...(itso?.expiry ? [`ITSO card ${itso.cardNumber}, valid until ${dateInWords(itso.expiry)}`] : []),
    ...(citizen
      ? [
          '',
          `Card number ${citizen.cardNumber ?? 'not read'}, expiry ${citizen.expiry ? dateInWords(citizen.expiry) : 'not read'}`,
        ]
      : []),
    ...(citizen?.services ?? []).flatMap(({ label, aid, items, files = [] }) => [
      aid ? `${label} (${aid})` : label,
      ...items.map(
        ({ tag, name, value, locked }) =>
          `  ${name ?? tag}: ${value ?? (locked ? '(locked)' : '(not read)')}`,
      ),
      ...files.map(
        ({ id, kind, balance }) => `  File ${hexNumber(id)}: ${kind}${balance ? `, balance ${balance}` : ''}`,
      ),
    ]),
    '',
    ...findings.map(
      ({ severity, rule, clause, message, remedy }) =>
        `${severity} ${rule} (${clause}): ${message} ${remedy}`,
    ),
    `${counted(findings.length, 'finding')}${unchecked ? `; ${counted(unchecked, 'rule')} not checked in full` : ''}.`,
  ];
}

export function addInspectCommand(program: Command): void {
  define<Options>(
    program
      .command('inspect [file]')
      .description('explain a card or a dump, and hold it against the standard')
      .option('--reader <reader>', READER_HELP)
      .option('--card <n>', 'which card, in a file of several', '1')
      .option('--mask', 'leave personal data out')
      .option('--pin-stdin', 'read the holder’s PIN from standard input, and open the items behind it')
      .option('--classic-keys <file>', 'the scheme’s keys for a Classic, one to a line: 1-15 A 0123456789AB')
      .option('--save <file>', 'save the card image')
      .option('--trace <file>', TRACE_HELP),
    async (run, options, file) => {
      const { format, cards, skipped } = await load(run, options, file);
      const chosen = Number(options.card) - 1;
      if (!cards[chosen])
        throw new Failure(
          'bad-input',
          `There is no card ${options.card}: the file holds ${counted(cards.length, 'card')}.`,
        );
      if (options.save) saveImage(options.save, cards[chosen]);
      const reports = cards.map((image) =>
        reportOnAny(image, { today: localDate(new Date()), schemes: BUILT_IN_SCHEMES, masked: options.mask }),
      );
      const several = cards.length + skipped.length > 1;
      run.print(
        { ...reports[chosen], source: format, ...(several && { cards: reports, skipped }) },
        ...(several
          ? [
              `Card ${chosen + 1} of ${cards.length} (choose with --card).${skipped.length ? ` Not shown: ${skipped.join(', ')}.` : ''}`,
              '',
            ]
          : []),
        ...inWords(reports[chosen]!),
      );
    },
  );
}
