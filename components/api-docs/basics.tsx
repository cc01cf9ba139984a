import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import type { OpenApiDocument } from '@/lib/api/openapi/types';
import { ROLES } from '@/lib/domain/roles';
import { fieldsOf } from './describe-schema';
import { FieldList, TermList } from './field-list';
import { Prose } from './prose';

const SCHEME_NAMES: Record<string, string> = {
  apiKey: 'API key',
  session: 'Session',
  serviceKey: 'Service key',
};

/** What holds for every route. */
export function Basics({ document: { components } }: { document: OpenApiDocument }): ReactNode {
  const terms = [
    ...Object.entries(components.securitySchemes).map(([name, { description }]) => ({
      name: SCHEME_NAMES[name] ?? name,
      description,
    })),
    { name: 'Roles', description: `From least to most: \`${ROLES.join('`, `')}\`.` },
    ...Object.values(components.parameters),
  ];
  return (
    <>
      <Card
        id="credentials"
        title="Credentials and headers"
        description={<Prose text="Send a credential as `Authorization: Bearer <credential>`." />}
      >
        <TermList>
          {terms.map(({ name, description = '' }) => (
            <div key={name}>
              <dt className="font-medium">{name}</dt>
              <dd>
                <p>
                  <Prose text={description} />
                </p>
              </dd>
            </div>
          ))}
        </TermList>
      </Card>
      <Card id="errors" title="Errors" description="Every error has this body, in every family.">
        <FieldList fields={fieldsOf(components.schemas.Error ?? {})} side="response" />
      </Card>
    </>
  );
}
