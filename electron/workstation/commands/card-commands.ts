import { chipName } from '../../../shared/card/chips';
import { BAD_SIGNATURE } from '../../../shared/card/originality';
import { dateInWords } from '../../../shared/dates';
import { fullName } from '../../../shared/holder/cardholder';
import { checkHolder } from '../../../shared/holder/check';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { COMMAND_CHANNELS } from '../../../shared/ipc/commands/channels';
import type { Printout } from '../../../shared/ipc/commands/types';
import type { RequestOf } from '../../../shared/ipc/contract';
import { describeRewrite } from '../../../shared/ipc/issuing/describe-rewrite';
import type { Issued, RepairPlan } from '../../../shared/ipc/issuing/types';
import { counted } from '../../../shared/words';
import { today } from '../accounts/issuer';
import { amendCard, type AmendRequest } from '../issuing/amend';
import type { OnProgress } from '../issuing/card-job';
import { issueCard } from '../issuing/issue';
import { rekeyCard } from '../issuing/rekey';
import { lookAtRepair, repairCard } from '../issuing/repair';
import { recordOf } from '../people/record';
import { schemeForCards, type Errand } from './errand';
import { changeInWords, FACE_OUT_OF_DATE, warnOfSharing, warnOfText, type Warn } from './warnings';

const OUTCOMES = {
  issued: 'Issued',
  amended: 'Amended',
  rekeyed: 'Gave new keys to',
  repaired: 'Repaired',
  finished: 'Finished',
  checked: 'Nothing to write on',
};

type CardCommands = Pick<
  HandlersOf<typeof COMMAND_CHANNELS>,
  `command.${'issue' | 'amend' | 'sync' | 'rekey' | 'repair' | 'lookAtRepair'}`
>;

function printoutOf({ card, ...proof }: Issued, more: object): Printout {
  const { cardNumber, expiry } = card.holder;
  return {
    json: {
      personId: card.holderId,
      cardNumber,
      expiry,
      uid: card.uid,
      chip: card.chip,
      scheme: card.scheme.id,
      ...proof,
      ...more,
    },
    lines: [
      `${OUTCOMES[proof.outcome]} card ${cardNumber} for ${fullName(card.holder)}, valid until ${dateInWords(expiry)}.`,
      `${chipName(card.chip)}, UID ${card.uid}: ${proof.verifiedBytes ? `${counted(proof.verifiedBytes, 'byte')} read back` : proof.outcome === 'rekeyed' ? 'no data needed writing,' : 'nothing needed writing,'} and ` +
        `${counted(proof.provedKeys, 'key')} proved in ${counted(proof.exchanges, 'exchange')}.`,
      ...(card.suspendedAt ? ['It is suspended, and on the hotlist until it is reinstated.'] : []),
      ...(proof.others ?? []).map(({ service, what }) => `Left as it is, in ${service}: ${what}.`),
      ...(proof.notes ?? []),
    ],
  };
}

function repairInWords({ rewrites, lostBytes }: RepairPlan): string[] {
  return [
    ...rewrites.map((rewrite) => `${rewrite.service}, ${rewrite.part}: ${describeRewrite(rewrite)}`),
    ...(lostBytes ? [`This uses up ${counted(lostBytes, 'byte')} of the card’s memory for good.`] : []),
  ];
}

/** The commands that write to a card. */
export function cardCommands(errand: Errand): CardCommands {
  const warn: Warn = (line) => errand.host.emit('warning', line);
  const onProgress: OnProgress = (progress) => errand.host.emit('progress', progress);

  const amend = async (
    name: string,
    { overwrite, listsChanges }: RequestOf<'command.sync'>,
    request: AmendRequest,
  ): Promise<Printout> => {
    const issuer = errand.issuer();
    let worked = {};
    const onWorkedOut: AmendRequest['onWorkedOut'] = (
      { holder, changes, remedies, respellings, lostBytes },
      scheme,
    ) => {
      warnOfText(warn, scheme, holder, respellings);
      if (listsChanges) [...changes.map(changeInWords), ...remedies].forEach((line) => warn(line));
      worked = { changes, remedies, respellings, lostBytes };
    };
    const amended = await errand.withCard(name, (link) =>
      amendCard(issuer, link, { ...request, agreed: overwrite, onWorkedOut }, onProgress),
    );
    const { holderId, scheme, holder } = amended.card;
    const { faceIsOutOfDate } = await recordOf(issuer, holderId!);
    if (faceIsOutOfDate) warn(FACE_OUT_OF_DATE);
    const { sharing } = await issuer.register.holders.othersLike(scheme, holder, holderId);
    return printoutOf(amended, { ...worked, faceIsOutOfDate, sharedNumbers: warnOfSharing(warn, sharing) });
  };

  return {
    'command.issue': async (request) => {
      const issuer = errand.issuer();
      const scheme = await schemeForCards(errand, request.scheme);
      const { respellings, ...checked } = checkHolder(scheme, request.holder, { today: today(issuer) });
      warnOfText(warn, scheme, checked.holder, respellings);
      const { duplicates: alike, sharing } = await issuer.register.holders.othersLike(scheme, checked.holder);
      const onBadSignature = (): void => warn(`Warning: ${BAD_SIGNATURE}`);
      const issued = await errand.withCard('issue', (link) =>
        issueCard(issuer, link, { scheme, ...checked, onBadSignature }, onProgress),
      );
      const likelyDuplicates = alike
        .filter(({ id }) => id !== issued.card.holderId)
        .flatMap(({ card }) => card?.cardNumber ?? []);
      if (likelyDuplicates.length)
        warn(`This may be the same person as the holder of ${likelyDuplicates.slice(0, 5).join(', ')}.`);
      const sharedNumbers = warnOfSharing(
        warn,
        sharing.filter(({ id }) => id !== issued.card.holderId),
      );
      return printoutOf(issued, { respellings, likelyDuplicates, sharedNumbers });
    },
    'command.amend': (request) => amend('amend', request, { input: request.holder }),
    'command.sync': (request) => amend('sync', request, { keep: 'record' }),
    'command.lookAtRepair': async (request) => {
      const plan = await errand.withCard('repair', (link) => lookAtRepair(errand.issuer(), link, request));
      return {
        json: { ...plan, digest: undefined },
        lines: [
          ...(plan.rewrites.length ? repairInWords(plan) : ['Repair would rewrite nothing.']),
          ...plan.others.map(({ service, what }) => `Left as it is, in ${service}: ${what}.`),
          ...plan.beyond.map(({ what, why }) => `Cannot be repaired: ${what} ${why}`),
        ],
      };
    },
    'command.repair': async ({ clearsStrayBytes, listsChanges }) => {
      let worked = {};
      const onWorkedOut = (plan: RepairPlan): void => {
        if (listsChanges) repairInWords(plan).forEach((line) => warn(line));
        worked = { rewrites: plan.rewrites, beyond: plan.beyond, lostBytes: plan.lostBytes };
      };
      const repaired = await errand.withCard('repair', (link) =>
        repairCard(errand.issuer(), link, { clearsStrayBytes, onWorkedOut }, onProgress),
      );
      return printoutOf(repaired, worked);
    },
    'command.rekey': async ({ pin }) => {
      const rekeyed = await errand.withCard('rekey', (link) =>
        rekeyCard(errand.issuer(), link, { pin }, onProgress),
      );
      const { keyVersion, pinVersion } = rekeyed.card;
      if (pinVersion)
        warn(`Its PIN’s key stays on version ${pinVersion}. To move that too, use --pin-stdin.`);
      return printoutOf(rekeyed, { keyVersion, pinVersion });
    },
  };
}
