import { fromHex, toHex } from '../../../shared/bytes';
import { typedHex, type Worked } from '../../../shared/tools/calculators';
import { mfPassword } from '../../crypto/mf-password';

export function workMfPassword(keyA: string, keyB: string): Worked {
  const worked = mfPassword(fromHex(typedHex(keyA, 'Key A', 12)), fromHex(typedHex(keyB, 'Key B', 12)));
  const [password, dkeyA, dkeyB] = [toHex(worked.password), toHex(worked.dkeyA), toHex(worked.dkeyB)];
  return {
    json: { password, dkeyA, dkeyB },
    facts: [
      ['MF_password', password],
      ['DkeyA', dkeyA],
      ['DkeyB', dkeyB],
    ],
  };
}
