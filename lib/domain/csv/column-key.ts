/** "Organization ID", "organizationId" and "organization_id" are one name. */
export function columnKey(name: string): string {
  const key = name.normalize('NFKC').toLowerCase();
  return key.replace(/[^\p{L}\p{N}]/gu, '') || key;
}
