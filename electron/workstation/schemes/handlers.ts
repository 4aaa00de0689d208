import type { HandlersOf } from '../../../shared/ipc/channel';
import type { SCHEME_CHANNELS } from '../../../shared/ipc/schemes/channels';
import { fromStored, toStored } from '../../../shared/schemas';
import { SCHEME_FORMAT } from '../../../shared/scheme/scheme-schema';
import { writeWhole } from '../../storage/text-file';
import { announcing } from '../app/app-view';
import { exporting } from '../audit/exporting';
import { uploadedJson } from '../host';
import type { Parts } from '../parts';
import { integratorSheet } from './integrator-sheet';
import { inUseFor, publish, requireOwnName, schemesOf } from './published';
import { review } from './review';

export function schemeHandlers(parts: Parts): HandlersOf<typeof SCHEME_CHANNELS> {
  const { session } = parts;
  return {
    'scheme.templates': () => schemesOf(session.practiceIssuer),
    'scheme.versions': (id) => session.issuer.register.schemes.versionsOf(id),
    'scheme.draft': () => session.issuer.register.schemes.draft(),
    'scheme.saveDraft': (draft) => session.issuer.register.schemes.saveDraft(draft),
    'scheme.import': (file) => fromStored(SCHEME_FORMAT, uploadedJson(file), file.name),
    'scheme.export': (scheme) =>
      exporting(parts, `${scheme.id}-scheme.json`, { detail: 'scheme' }, (path) =>
        writeWhole(path, toStored(SCHEME_FORMAT, scheme)),
      ),
    'scheme.sheet': (scheme) => integratorSheet(scheme, session.issuer),
    'scheme.exportSheet': async (scheme) => {
      const sheet = `${JSON.stringify(await integratorSheet(scheme, session.issuer), null, 2)}\n`;
      return exporting(parts, `${scheme.id}-integrator-sheet.json`, { detail: 'integrator sheet' }, (path) =>
        writeWhole(path, sheet),
      );
    },
    'scheme.review': async (draft) => {
      await requireOwnName(session.issuer, draft);
      return review(session.issuer, draft, await inUseFor(session.issuer, draft, session.choices.scheme));
    },
    'scheme.publish': announcing(parts, async ({ reviewed, ...draft }) => {
      const scheme = await publish(session.issuer, draft, reviewed, session.choices.scheme);
      session.choose({ scheme: scheme.id });
      return scheme;
    }),
  };
}
