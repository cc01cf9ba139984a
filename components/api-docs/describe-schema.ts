import type { JsonSchema } from '@/lib/api/openapi/types';
import { formatNumber } from '@/lib/domain/format';

export interface Field {
  /** From the top, as "results[].error.code". */
  name: string;
  type: string;
  required: boolean;
  description?: string;
  /** Choices, bounds and the default, with code in backticks. */
  rules: string[];
}

const asSchema = (value: unknown): JsonSchema | undefined =>
  typeof value === 'object' && value !== null ? (value as JsonSchema) : undefined;

/** A year must not read as 1,970. */
const formatBound = (bound: number): string =>
  Math.abs(bound) < 10_000 ? String(bound) : formatNumber(bound);

export function variantsOf(schema: JsonSchema): JsonSchema[] {
  return (schema.anyOf ?? schema.oneOf)?.flatMap(variantsOf) ?? [schema];
}

export function typeOf(schema: JsonSchema): string {
  const names = variantsOf(schema).flatMap(
    ({ type, format, items, properties, additionalProperties }) => {
      if (type === 'array') return `array of ${typeOf(asSchema(items) ?? {})}`;
      if (type === 'object' && !properties && asSchema(additionalProperties)) return 'map';
      return format ?? type ?? 'any';
    },
  );
  return [...new Set(names)].join(' or ');
}

function rulesOf(schema: JsonSchema): string[] {
  const variants = variantsOf(schema);
  const choices = variants.flatMap((each) => ('const' in each ? [each.const] : (each.enum ?? [])));
  const { minimum, maximum, maxLength, maxItems } = variants[0] ?? {};
  const rules = [
    choices.length > 0 && `${choices.map((choice) => `\`${choice}\``).join(', ')}.`,
    minimum !== undefined &&
      `From ${formatBound(minimum)}${maximum === undefined ? '' : ` to ${formatBound(maximum)}`}.`,
    maxLength !== undefined && `Up to ${formatBound(maxLength)} characters.`,
    maxItems !== undefined && `Up to ${formatBound(maxItems)} items.`,
    schema.default !== undefined && `Default \`${JSON.stringify(schema.default)}\`.`,
  ];
  return rules.filter((rule) => rule !== false);
}

export function describeField(name: string, schema: JsonSchema, required: boolean): Field {
  const description = [schema, ...variantsOf(schema)].find((each) => each.description)?.description;
  return { name, type: typeOf(schema), required, description, rules: rulesOf(schema) };
}

/** Every field at any depth. The members of a union share one list. */
export function fieldsOf(schema: JsonSchema, prefix = ''): Field[] {
  const shapes = variantsOf(schema).filter(({ properties }) => properties);
  const names = new Set(shapes.flatMap(({ properties = {} }) => Object.keys(properties)));
  const own = [...names].flatMap((name) => {
    const anyOf = shapes.flatMap(({ properties }): JsonSchema[] => {
      const schema = asSchema(properties?.[name]);
      return schema ? [schema] : [];
    });
    const field: JsonSchema = { ...anyOf[0], anyOf: anyOf.flatMap(variantsOf) };
    const required = shapes.every((shape) => shape.required?.includes(name));
    const path = prefix ? `${prefix}.${name}` : name;
    return [describeField(path, field, required), ...fieldsOf(field, path)];
  });
  const inner = variantsOf(schema).flatMap(({ items, additionalProperties }) => {
    const [item, value] = [asSchema(items), asSchema(additionalProperties)];
    if (item) return fieldsOf(item, `${prefix}[]`);
    return value ? fieldsOf(value, `${prefix}.*`) : [];
  });
  return [...own, ...inner];
}
