import { useEffect, useState, type ReactNode } from 'react';
import { fromHex, hexNumber } from '../../shared/bytes';
import { FREE, KeySetting, NEVER } from '../../shared/card/rights';
import { conditionBits, decodeAccess, encodeAccess, type Conditions } from '../../shared/classic/access';
import { messageOf } from '../../shared/errors';
import type { Answer } from '../../shared/ipc/contract';
import {
  ACCESS_GROUPS,
  workAccessBits,
  workAid,
  workKeySettings,
  workRights,
  workStatus,
  workUid,
  type Worked,
} from '../../shared/tools/calculators';
import { call } from '../bridge';
import { Choice, SelectField, TextField } from '../components/fields';
import { Facts, Panel } from '../components/layout';

interface Props {
  title: string;
  label: string;
  example: string;
  work(text: string): Worked;
  /** Controls that make the value from its parts. They are given the last value that made sense. */
  parts?(json: Record<string, string>, set: (text: string) => void): ReactNode;
}

function Calculator({ title, label, example, work, parts }: Props): ReactNode {
  const [{ text, sound, error }, setState] = useState({ text: example, sound: example, error: '' });
  const set = (typed: string): void => {
    try {
      work(typed);
      setState({ text: typed, sound: typed, error: '' });
    } catch (failure) {
      setState({ text: typed, sound, error: messageOf(failure) });
    }
  };
  const { facts, json } = work(sound);
  return (
    <Panel title={title}>
      <TextField label={label} className="mono" value={text} error={error || undefined} onChange={set} />
      {parts && <div className="calculator-parts">{parts(json as Record<string, string>, set)}</div>}
      <div className="calculator" aria-live="polite">
        {!error && <Facts rows={facts} />}
      </div>
    </Panel>
  );
}

function keyOptions(free: string): [string, string][] {
  return Array.from({ length: 16 }, (_, n) => [
    hexNumber(n, 1),
    n === FREE ? free : n === NEVER ? 'Nobody' : `Key ${n}`,
  ]);
}

const rightsParts: Props['parts'] = ({ rights = '' }, set) =>
  ['Read', 'Write', 'Both', 'Change'].map((name, at) => (
    <SelectField
      key={name}
      label={name}
      value={rights[at]!}
      options={keyOptions('Anyone')}
      onChange={(digit) => set([...rights].with(at, digit).join(''))}
    />
  ));

const accessParts: Props['parts'] = ({ bits = '' }, set) => {
  const conditions = decodeAccess(fromHex(bits))!;
  const options = Array.from({ length: 8 }, (_, n) => [String(n), conditionBits(n)] as const);
  return ACCESS_GROUPS.map((name, at) => (
    <SelectField
      key={name}
      label={name}
      value={String(conditions[at])}
      options={options}
      onChange={(n) => set(encodeAccess(conditions.with(at, Number(n)) as Conditions))}
    />
  ));
};

const SETTING_NAMES = {
  freeListing: 'Anyone may list',
  freeCreate: 'Anyone may create',
  masterChangeable: 'Key 0 can be changed',
  changeable: 'Settings can be changed',
};

function KeySettings(): ReactNode {
  const [isCard, setIsCard] = useState(false);
  const parts: Props['parts'] = ({ settings = '' }, set) => {
    const byte = parseInt(settings, 16);
    return (
      <div className="halves">
        <SelectField
          label="Other keys are changed by"
          disabled={isCard}
          value={settings[0]!}
          options={keyOptions('Themselves')}
          onChange={(digit) => set(digit + settings[1])}
        />
        <Choice label="At card level" checked={isCard} onChange={setIsCard} />
        {Object.entries(SETTING_NAMES).map(([setting, name]) => {
          const bit = KeySetting[setting as keyof typeof KeySetting];
          return (
            <Choice
              key={name}
              label={name}
              checked={Boolean(byte & bit)}
              onChange={() => set(hexNumber(byte ^ bit))}
            />
          );
        })}
      </div>
    );
  };
  return (
    <Calculator
      title="DESFire key settings"
      label="Settings byte"
      example="0B"
      work={(text) => workKeySettings(text, isCard ? 'card' : 'application')}
      parts={parts}
    />
  );
}

function MfPassword(): ReactNode {
  const [keys, setKeys] = useState({ keyA: 'A0A1A2A3A4A5', keyB: 'B0B1B2B3B4B5' });
  const [answer, setAnswer] = useState<Answer<Worked>>();
  useEffect(() => void call('classic.mfPassword', keys).then(setAnswer), [keys]);
  const errorOf = (label: string): string | undefined =>
    answer?.ok === false && answer.failure.message.startsWith(label) ? answer.failure.message : undefined;
  return (
    <Panel title="MF_password (NXP AN02105)">
      <div className="halves">
        <TextField
          label="Key A"
          className="mono"
          value={keys.keyA}
          error={errorOf('Key A')}
          onChange={(keyA) => setKeys({ ...keys, keyA })}
        />
        <TextField
          label="Key B"
          className="mono"
          value={keys.keyB}
          error={errorOf('Key B')}
          onChange={(keyB) => setKeys({ ...keys, keyB })}
        />
      </div>
      <div className="calculator" aria-live="polite">
        {answer?.ok && <Facts rows={answer.value.facts} />}
      </div>
    </Panel>
  );
}

export function Calculators(): ReactNode {
  return (
    <div className="halves">
      <div className="stack">
        <Calculator
          title="DESFire access rights"
          label="Four hex digits"
          example="E1F2"
          work={workRights}
          parts={rightsParts}
        />
        <KeySettings />
        <Calculator title="Status words" label="Status word" example="91 AE" work={workStatus} />
        <MfPassword />
      </div>
      <div className="stack">
        <Calculator
          title="A UID in door and library systems"
          label="UID"
          example="1B F5 23 27"
          work={workUid}
        />
        <Calculator
          title="Classic access bits"
          label="Bytes 6 to 8 of the trailer"
          example="78 77 88"
          work={workAccessBits}
          parts={accessParts}
        />
        <Calculator
          title="MAD AIDs and DESFire AIDs"
          label="Either kind of AID"
          example="4011"
          work={workAid}
        />
      </div>
    </div>
  );
}
