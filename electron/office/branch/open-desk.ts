import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { BRANCH_CHANNELS } from '../../../shared/ipc/office/channels';
import { dispatch, isChannel } from '../../workstation/dispatch';
import type { Program } from '../../workstation/host';
import type { OwnParts } from '../../workstation/parts';
import { openWorkstation, type Workstation } from '../../workstation/workstation';
import { Branch, cardInHand } from './branch';
import { changeAddress, joinOffice } from './join';
import { leave } from './membership';

function branchHandlers(branch: Branch, { host, session }: OwnParts): HandlersOf<typeof BRANCH_CHANNELS> {
  const requireIdle = (): void => {
    if (branch.isBusy) throw cardInHand();
  };
  return {
    'branch.join': async ({ address, invitation }) => {
      // Otherwise anyone at a locked desk could point it at a server of their own, and wait for a passphrase.
      if (branch.view && !branch.view.mustJoinAgain)
        throw new Failure('not-allowed', 'This desk has joined a head office already.');
      await joinOffice(host.home, session.mode, host.version, address, invitation);
      await branch.tryAgain();
    },
    'branch.setAddress': async ({ address }) => {
      requireIdle();
      await changeAddress(host.home, session.mode, address);
      await branch.tryAgain();
    },
    'branch.tryAgain': () => branch.tryAgain(),
    'branch.practiseAlone': (isAlone) => (requireIdle(), branch.practiseAlone(isAlone)),
    'branch.leave': () => {
      requireIdle();
      leave(host.home, session.mode);
      branch.follow();
    },
  };
}

/** Everything that the window can ask for, whether the desk is on its own or a branch. */
export async function openDesk(program: Program): Promise<Workstation> {
  let hear = program.emit;
  const own = await openWorkstation({ ...program, emit: (event, payload) => hear(event, payload) });
  const branch = new Branch(own, program);
  hear = (event, payload) => branch.hearOwn(event, payload);
  const handlers = branchHandlers(branch, own.parts);
  const request: Workstation['request'] = async (channel, payload) => {
    if (!isChannel(channel) || !Object.hasOwn(handlers, channel)) return branch.request(channel, payload);
    const answer = await dispatch(handlers, branch.authorise, own.log, channel, payload);
    await own.parts.announce();
    return answer;
  };
  return { request, isBusy: () => branch.isBusy, log: own.log, close: () => branch.close() };
}
