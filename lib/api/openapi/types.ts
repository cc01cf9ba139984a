import type { z } from 'zod';
import type { Access, Family } from '@/lib/api/declaration';

// The part of OpenAPI 3.1 that our document uses.

export type JsonSchema = z.core.JSONSchema.JSONSchema;

export interface Reference {
  $ref: string;
}

export type Content = Record<string, { schema: JsonSchema }>;

export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header';
  required: boolean;
  description?: string;
  schema: JsonSchema;
}

export interface ResponseObject {
  description: string;
  content?: Content;
  'x-error-codes'?: string[];
}

export interface Operation {
  operationId: string;
  tags: [Family];
  summary: string;
  description?: string;
  security: Record<string, never[]>[];
  'x-access': Access;
  parameters: (Parameter | Reference)[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, ResponseObject | Reference>;
}

export interface Tag {
  name: Family;
  'x-displayName': string;
  description: string;
}

export interface OpenApiDocument {
  openapi: '3.1.0';
  info: { title: string; version: string; description: string };
  servers: [{ url: string }];
  tags: Tag[];
  /** By path, then by lower-case method. */
  paths: Record<string, Record<string, Operation>>;
  components: {
    securitySchemes: Record<string, Record<string, string>>;
    parameters: Record<string, Parameter>;
    responses: Record<string, ResponseObject>;
    schemas: Record<string, JsonSchema>;
  };
}
