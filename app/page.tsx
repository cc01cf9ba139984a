import { redirect } from 'next/navigation';
import { findViewer } from './_lib/viewer';

export default async function Home(): Promise<never> {
  redirect((await findViewer()) ? '/dashboard' : '/pricing');
}
