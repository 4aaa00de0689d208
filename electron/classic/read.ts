import { concat, fromHex, toHex } from '../../shared/bytes';
import { classicChipOf } from '../../shared/card/atr';
import { blocksOf, CLASSIC_CHIPS, firstBlockOf, type ClassicChip } from '../../shared/classic/geometry';
import { classicImage, type ClassicImage } from '../../shared/classic/image';
import type { ClassicKey } from '../../shared/classic/keys';
import { MAD_KEY } from '../../shared/classic/mad';
import { Failure } from '../../shared/errors';
import { askReader, readerUid } from '../reader/apdu';
import { cardLost, type CardLink } from '../reader/card-link';

const PUBLIC_KEY: ClassicKey = { first: 0, last: 39, type: 'A', key: MAD_KEY };
const KEY_TYPE = { A: 0x60, B: 0x61 };

const [VOLATILE, STORED] = [0x00, 0x20];
const NO_KEY = 'FFFFFFFFFFFF';

/** How a key is loaded, and the slot to name afterwards. */
type LoadForm = [memory: number, load: number, use: number];

/** In the order that they are tried. A stored key outlives the power, so those forms come last. */
function loadFormsFor(type: number): LoadForm[] {
  return [
    // SpringCard's readers take a key in slot 00 too, but only as a key A.
    ...(type === KEY_TYPE.B ? [[VOLATILE, 0x10, 0x10] as LoadForm] : []),
    [VOLATILE, 0, 0],
    [VOLATILE, 1, 1],
    [VOLATILE, 0x20, 0x20],
    // Some Identiv and SCM readers want the key's type in place of a slot.
    [VOLATILE, type, 1],
    // The last slot is the least likely to hold another program's key.
    [STORED, 0x1f, 0x1f],
    [STORED, 0, 0],
  ];
}

/** The PC/SC part 3 commands that read a Classic. Nothing here writes. */
class ClassicReader {
  private readonly forms = new Map<number, LoadForm>();
  /** By slot. A reader's lasting memory wears out, so a key that is there is not written again. */
  private readonly stored = new Map<number, string>();
  private refused = false;

  constructor(
    private readonly link: CardLink,
    private readonly uid: string,
  ) {}

  async authenticate(sector: number, { type, key }: ClassicKey): Promise<boolean> {
    if (this.refused) await this.selectAgain();
    const slot = await this.load(KEY_TYPE[type], key);
    return Boolean(await this.ask([0xff, 0x86, 0, 0, 5, 1, 0, firstBlockOf(sector), KEY_TYPE[type], slot]));
  }

  async read(block: number): Promise<string | undefined> {
    const data = await this.ask([0xff, 0xb0, 0, block, 16]);
    return data?.length === 16 ? toHex(data) : undefined;
  }

  async wipeStoredKeys(): Promise<void> {
    for (const slot of this.stored.keys()) await this.loadInto(STORED, slot, NO_KEY);
  }

  private async ask(apdu: number[]): Promise<Uint8Array | undefined> {
    const data = await askReader(this.link, apdu);
    this.refused = !data;
    return data;
  }

  /** A Classic falls silent after any refusal. */
  private async selectAgain(): Promise<void> {
    await this.link.reset();
    if ((await uidOf(this.link)) !== this.uid) throw cardLost('Another card was placed on the reader.');
  }

  private async load(type: number, key: string): Promise<number> {
    const known = this.forms.get(type);
    for (const form of known ? [known] : loadFormsFor(type)) {
      const [memory, slot, use] = form;
      const isThere = memory === STORED && this.stored.get(slot) === key;
      if (!isThere && !(await this.loadInto(memory, slot, key))) continue;
      if (memory === STORED) this.stored.set(slot, key);
      this.forms.set(type, form);
      return use;
    }
    throw new Failure('reader', 'This reader will not take a key for a MIFARE Classic. Try another reader.');
  }

  private loadInto(memory: number, slot: number, key: string): Promise<unknown> {
    return askReader(this.link, concat([0xff, 0x82, memory, slot, 6], fromHex(key)));
  }
}

async function uidOf(link: CardLink): Promise<string> {
  return toHex((await readerUid(link)) ?? []);
}

export async function identifyClassic(link: CardLink): Promise<{ chip: ClassicChip; uid: string }> {
  const chip = classicChipOf(link.atr);
  if (!chip) throw new Failure('unsuitable-card', 'This card is not a MIFARE Classic.');
  return { chip, uid: await uidOf(link) };
}

/** Each sector is tried with the keys given for it and with the public MAD key, and with nothing else. */
export async function readClassic(link: CardLink, schemeKeys: ClassicKey[]): Promise<ClassicImage> {
  const { chip, uid } = await identifyClassic(link);
  const [reader, read] = [new ClassicReader(link, uid), new Map<number, string>()];
  try {
    for (let sector = 0; sector < CLASSIC_CHIPS[chip].sectors; sector++) {
      const given = schemeKeys.filter(({ first, last }) => first <= sector && sector <= last);
      for (const key of sector % 16 || sector > 16 ? [...given, PUBLIC_KEY] : [PUBLIC_KEY, ...given]) {
        let open = false;
        for (const block of blocksOf(sector).filter((number) => !read.has(number))) {
          if (!open && !(await reader.authenticate(sector, key))) break;
          const data = await reader.read(block);
          if (data) read.set(block, data);
          open = Boolean(data);
        }
      }
    }
  } finally {
    // A reader takes no commands once its card has gone.
    await reader.wipeStoredKeys().catch(() => undefined);
  }
  // Readers answer for a card that has gone as they do for a wrong key, so see that it is still there.
  await link.reset();
  if ((await uidOf(link)) !== uid) throw cardLost();
  return classicImage(chip, { uid }, read);
}
