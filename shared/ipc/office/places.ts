import type { ChannelSpec, HandlersOf } from '../channel';

// Where a branch desk's requests are answered. Each entry is a channel, or the beginning of several.

/** By the desk itself, whether or not the line is up. */
const AT_THE_DESK = [
  'app.view',
  'app.setTheme',
  'app.setMasked',
  'session.enter',
  'tray.',
  'learn.',
  'help.',
  'branch.',
  'desk.keepDraft',
  'desk.keptDraft',
  'inspect.file',
  'classic.mfPassword',
  'print.printers',
  'data.',
] as const;

/** Not at all: they name a place or a program on head office's own computer, or replace what it has open. */
const NOT_FROM_A_BRANCH = [
  'app.setDeskName',
  'setup.begin',
  'backup.startDaily',
  'backup.preview',
  'backup.restore',
  'server.connect',
] as const;

/** By head office, for desks that it has marked. */
const FROM_MARKED_DESKS = [
  'keys.',
  'backup.',
  'server.',
  'classic.keys',
  'classic.setKeys',
  'session.recover',
  'setup.newRecoveryCode',
  'setup.confirmRecoveryCode',
  'setup.finish',
  'office.invite',
  'office.mark',
  'command.keys',
  'command.backup',
] as const;

export type Place = 'desk' | 'nowhere' | 'marked' | 'office';

export function placeOf(channel: string): Place {
  const isIn = (list: readonly string[]): boolean => list.some((start) => channel.startsWith(start));
  if (isIn(AT_THE_DESK)) return 'desk';
  return isIn(NOT_FROM_A_BRANCH) ? 'nowhere' : isIn(FROM_MARKED_DESKS) ? 'marked' : 'office';
}

/** Those whose handlers need the desk's own program, and so do not exist at head office. */
export type OwnChannel = `${
  | 'app.view'
  | 'app.setTheme'
  | 'app.setMasked'
  | 'tray.'
  | 'learn.'
  | 'help.'
  | 'branch.'
  | 'data.'
  | Exclude<(typeof NOT_FROM_A_BRANCH)[number], 'setup.begin'>}${string}`;

export type SharedOf<Channels extends Record<string, ChannelSpec>> = Omit<HandlersOf<Channels>, OwnChannel>;
export type OwnOf<Channels extends Record<string, ChannelSpec>> = Pick<
  HandlersOf<Channels>,
  Extract<keyof Channels, OwnChannel>
>;
