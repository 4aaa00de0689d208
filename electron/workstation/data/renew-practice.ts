import { DamagedRegister } from '../../register/damage';
import { renameWhenFree } from '../../storage/renames';
import { openPracticeIssuer, type Issuer, type Premises } from '../accounts/issuer';
import { homePath } from './home';

/** The window always opens practice, so damage there must not keep a live desk shut. */
export async function openOrRenewPractice(premises: Premises): Promise<{ issuer: Issuer; problem?: string }> {
  try {
    return { issuer: await openPracticeIssuer(premises) };
  } catch (error) {
    if (!(error instanceof DamagedRegister)) throw error;
    const path = homePath.practiceRegister(premises.home);
    const aside = `${path}.damaged-${premises.now().getTime()}`;
    renameWhenFree(path, aside);
    return {
      issuer: await openPracticeIssuer(premises),
      problem: `The practice register was damaged, so a new one has been begun. The old one is kept as ${aside}.`,
    };
  }
}
