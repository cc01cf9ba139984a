import type { Metadata } from 'next';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { getApiDocument } from '@/app/_lib/api-document';
import { pageContext } from '@/app/_lib/viewer';
import { ApiReference } from '@/components/api-docs/api-reference';

export const metadata: Metadata = { title: 'API reference' };

interface Props {
  params: Promise<{ family?: string[] }>;
}

export default async function ApiReferencePage({ params }: Props): Promise<ReactNode> {
  const document = await getApiDocument(await pageContext());
  const wanted = (await params).family?.join('/') ?? 'core';
  const family = document.tags.find(({ name }) => name === wanted);
  if (!family) notFound();
  return <ApiReference document={document} family={family} />;
}
