/**
 * A Postgres regular expression that finds this text in any letter case, however its accents are
 * encoded. `lower` and `~*` follow the database's locale, and in `C` they know only A to Z.
 */
export function searchPattern(text: string): string {
  const escaped = (form: string): string => form.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const alternatives = (character: string): string => {
    const cases = [
      character,
      character.toUpperCase(),
      character.toUpperCase().toLowerCase(),
      character.toLowerCase(),
    ];
    const forms = new Set(cases.flatMap((form) => [form, form.normalize('NFD')]));
    return `(?:${[...forms].map(escaped).join('|')})`;
  };
  return [...text.normalize('NFC')].map(alternatives).join('');
}
