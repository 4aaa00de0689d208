import { statSync } from 'node:fs';
import { Failure } from '../../shared/errors';

type Paths = Partial<
  Record<'holder' | 'scheme' | 'reader' | 'classicKeys' | 'save' | 'saveMapping' | 'trace', string>
>;

/** The same for a file however it is named: by a link, or in another case. */
function identityOf(path: string | undefined): string | undefined {
  try {
    const stats = statSync(path ?? '', { bigint: true });
    return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** A slip in `--save` or `--trace` must not destroy the card or the file that the command was given. */
export function requireSeparateOutputs(options: Paths, operands: string[]): void {
  const { holder, scheme, reader, classicKeys } = options;
  const simulated = reader?.match(/^sim:(.+)/s)?.[1];
  const inputs = [holder, scheme, classicKeys, simulated, ...operands].map(identityOf);
  for (const output of ['save', 'saveMapping', 'trace'] as const) {
    const identity = identityOf(options[output]);
    if (identity && inputs.includes(identity))
      throw new Failure(
        'bad-input',
        `--${output.replace('M', '-m')} would overwrite ${options[output]}, which this command reads. Choose another name.`,
      );
  }
}
