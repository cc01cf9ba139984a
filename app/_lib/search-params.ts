export type SearchParams = Promise<Record<string, string | string[] | undefined>>;

/** Of a parameter that is given twice, the first counts. */
export async function firstValues(
  params: SearchParams,
): Promise<Record<string, string | undefined>> {
  return Object.fromEntries(
    Object.entries(await params).map(([name, value]) => [name, [value].flat()[0]]),
  );
}
