export const INVITATION_HOURS = 24;

export interface DeskView {
  id: string;
  name: string;
  state: 'invited' | 'joined' | 'revoked';
  /** When its invitation ends. */
  expiresAt: string;
  joinedAt?: string;
  revokedAt?: string;
  /** Keys and backups may be worked on from it. */
  isMarked: boolean;
  release?: string;
  lastSeenAt?: string;
}

export interface Invited {
  invitation: string;
  desk: string;
  expiresAt: string;
}

/** A branch desk's line to head office. */
export interface BranchView {
  address: string;
  /** `refused` lasts until somebody acts. `alone` is practice on this computer's own register. */
  line: 'connecting' | 'up' | 'down' | 'refused' | 'alone';
  /** Why it is down or refused. */
  problem?: string;
  /** Head office will not have this desk again without a new invitation. */
  mustJoinAgain?: boolean;
  isMarked: boolean;
}
