import { randomBytes } from 'node:crypto';

const OWNER_LENGTH = 16;
const OWNED_ID = new RegExp(`_([0-9a-f]{${OWNER_LENGTH}})[0-9a-f]*$`);

export function randomId(prefix: string): string {
  return `${prefix}_${randomBytes(OWNER_LENGTH / 2).toString('hex')}`;
}

/** An object's id begins with its customer's, so the id alone says which file to load. */
export function ownedId(prefix: string, customerId: string): string {
  return `${prefix}_${customerId.slice(-OWNER_LENGTH)}${randomBytes(8).toString('hex')}`;
}

export function ownerOf(id: string): string {
  return `cus_${OWNED_ID.exec(id)?.[1] ?? ''}`;
}

/** The id of an object that exists once for another, as an invoice's payment does. */
export function withPrefix(prefix: string, id: string): string {
  return prefix + id.slice(id.lastIndexOf('_'));
}
