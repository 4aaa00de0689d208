// Another provider's terminal, which has been given the keys of one application.
import { asciiBytes, chunks, concat, fromHex, padTo } from '../../shared/bytes';
import { CARD_LEVEL } from '../../shared/card/image';
import { contentsOf, decodeService } from '../../shared/citizen/decode';
import { encodeTlv, encodeValue } from '../../shared/citizen/encode';
import { DIRECTORY_AID } from '../../shared/citizen/profile';
import { decodeDirectory, inUse } from '../../shared/citizen/records';
import { endOf, parseTlv } from '../../shared/citizen/tlv';
import { cardKey, withVersion } from '../crypto/card-key';
import { driverFor } from './bench';

export const applicationOf = (card, aid) => card.state.applications.find((found) => found.aid === aid);
export const fileOf = (card, aid, id) => applicationOf(card, aid).files.find((file) => file.id === id);

async function enter(card, aid, keyNo) {
  const { keyType, keys } = aid === CARD_LEVEL ? card.state.cardLevel : applicationOf(card, aid);
  const driver = driverFor(card);
  await driver.enter(aid, keyNo, cardKey(keyType, fromHex(keys[keyNo].bytes), keys[keyNo].version));
  return driver;
}

export async function addPurse(card, aid, id, balance) {
  const settings = {
    type: 'value',
    comms: 3,
    rights: '1110',
    lower: 0,
    upper: 9999,
    limitedCreditEnabled: false,
  };
  await (await enter(card, aid, 0)).createFile(id, settings, balance);
}

export async function credit(card, aid, id, amount) {
  const driver = await enter(card, aid, 1);
  await driver.credit(id, amount, 'enciphered');
  await driver.commit();
}

async function addRecord(card, aid, record) {
  const [driver, { data, settings }] = [await enter(card, aid, 1), fileOf(card, aid, 0)];
  const records = chunks(fromHex(data), settings.recordSize);
  const used = [...records.filter(([first]) => first !== 0xff), fromHex(record)];
  const { rights } = settings;
  await driver.changeFileSettings(0, 0, 'E111');
  await driver.clearRecordFile(0);
  await driver.commit();
  for (const one of [...used, ...records.slice(used.length)]) {
    await driver.writeRecord(0, 0, one);
    await driver.commit();
  }
  await driver.changeFileSettings(0, 0, rights);
}

/** Sets an item in the Free Access File, and indexes it if it is new. */
export async function setItem(card, aid, tag, text) {
  const bytes = fromHex(fileOf(card, aid, 1).data);
  const objects = contentsOf(parseTlv(bytes));
  const encoded = encodeTlv(tag, encodeValue('ascii', text));
  const parts = objects.map((object) =>
    object.tag === tag ? encoded : bytes.subarray(object.offset, endOf(object)),
  );
  const isNew = !parts.includes(encoded);
  const driver = await enter(card, aid, 1);
  await driver.writeData(
    1,
    0,
    padTo(encodeTlv('E0', concat(...parts, isNew ? encoded : [])), bytes.length, 0xff),
  );
  await driver.commit();
  if (isNew) await addRecord(card, aid, `${tag}01`);
}

/** The new key has the old one's version, so that only authenticating can tell them apart. */
export async function changeKeys(card, aid, ...keyNos) {
  const { keyType, keys } = applicationOf(card, aid);
  for (const keyNo of keyNos) {
    const old = cardKey(keyType, fromHex(keys[keyNo].bytes), keys[keyNo].version);
    const key = withVersion(cardKey(keyType, asciiBytes(`provider’s key ${keyNo}`)), old.version);
    await (await enter(card, aid, 0)).changeKey(keyNo, key, old);
  }
}

/** A service that our scheme does not list, with its record in the directory. */
export async function addService(card, usid, aid) {
  await (await enter(card, CARD_LEVEL, 0)).createApplication(aid, { settings: 0x0b, count: 2, type: '3des' });
  await addPurse(card, aid, 2, 77);
  await changeKeys(card, aid, 1, 0);
  await addRecord(card, DIRECTORY_AID, usid + aid);
}

/** The AIDs that a terminal would find in the directory. */
export function listedServices(card) {
  return inUse(decodeDirectory(fromHex(fileOf(card, DIRECTORY_AID, 0)?.data ?? ''))).map(({ aid }) => aid);
}

export function itemsOf(card, aid) {
  const files = applicationOf(card, aid).files.map(({ id, settings, data }) => ({
    id,
    settings,
    content: { kind: 'read', data },
  }));
  return Object.fromEntries(decodeService({ aid, files }).items.map(({ tag, value }) => [tag, value?.text]));
}
