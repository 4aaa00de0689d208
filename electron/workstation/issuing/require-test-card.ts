import { Failure } from '../../../shared/errors';
import type { Issuer } from '../accounts/issuer';

/** Practice keys are public, so a real card that gets them is open to anyone. */
export function requireTestCard(
  issuer: Pick<Issuer, 'practice'>,
  physical: boolean,
  confirmed: boolean,
  howToConfirm: string,
): void {
  if (issuer.practice && physical && !confirmed) {
    throw new Failure(
      'test-card-only',
      `Practice keys are public, so practice writes only to a test card. ${howToConfirm}`,
    );
  }
}
