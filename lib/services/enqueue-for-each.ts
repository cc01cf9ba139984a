import type { Context } from './context';
import type { OrganizationJob } from './define-job';

/** Lower runs first, and other jobs have 0: mail and webhooks never queue behind a month close. */
const BULK_PRIORITY = 10;
const CHUNK = 1000;

/** One job for each organization, so that one's failure holds up no other. */
export async function enqueueForEach(
  { db }: Context,
  { name }: OrganizationJob,
  organizations: { id: string }[],
): Promise<void> {
  for (let start = 0; start < organizations.length; start += CHUNK) {
    const ids = organizations.slice(start, start + CHUNK).map(({ id }) => id);
    await db.$executeRaw`
      SELECT FROM graphile_worker.add_jobs(ARRAY(
        SELECT ROW(${name}::text, json_build_object('organizationId', id), NULL, NULL, NULL,
          ${name}::text || ':' || id, ${BULK_PRIORITY}::smallint, NULL)::graphile_worker.job_spec
        FROM unnest(${ids}::text[]) id ORDER BY id))`;
  }
}
