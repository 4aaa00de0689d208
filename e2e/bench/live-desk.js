import { tapSimulated } from '../../electron/reader/simulator-link';
import { SimulatedCard } from '../../electron/simulator/simulated-card';
import { factoryState } from '../../electron/simulator/state';
import { today } from '../../electron/workstation/accounts/issuer';
import { shareRegister } from '../../electron/workstation/data/shared-register';
import { issueCard } from '../../electron/workstation/issuing/issue';
import { schemeById } from '../../electron/workstation/schemes/published';
import { setUp } from '../../electron/workstation/setup/set-up';
import { checkHolder } from '../../shared/holder/check';
import { SCHEME_KEY_ROLES } from '../../shared/ipc/keys/types';
import { builtInScheme } from '../../shared/scheme/built-in';
import { person } from './search';

export const PASSPHRASE = 'kettle orchard viaduct';
const NUMBERS = { first: '9999000000000001', last: '9999000009999999', luhn: false };

export const premisesIn = (home) => ({
  home,
  now: () => new Date(),
  deskName: () => 'Bench',
  passphraseCost: 10,
});

export async function liveIssuerIn(home, server) {
  const premises = premisesIn(home);
  const own = await setUp(premises, 'Bench', PASSPHRASE);
  for (const role of SCHEME_KEY_ROLES) own.ceremony.generate(role);
  own.ceremony.store('', new Date());
  await own.register.schemes.publish(
    { ...builtInScheme('example'), id: 'bench', numbers: NUMBERS },
    own.actor(),
  );
  const issuer = server ? await shareRegister(premises, own, server) : own;
  if (server) await own.register.close();
  return { premises, issuer };
}

let people = 0;

/** All that the window asks of the register for one card: the scheme, the issue, and looking at the card afterwards. */
export async function issueNext(issuer) {
  const scheme = await schemeById(issuer, 'bench');
  const link = tapSimulated(new SimulatedCard(factoryState('ev1-4k')));
  const { card } = await issueCard(issuer, link, {
    scheme,
    ...checkHolder(scheme, person(people++), { today: today(issuer) }),
  });
  return issuer.register.cards.byUid(card.uid);
}
