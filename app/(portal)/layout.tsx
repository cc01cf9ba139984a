import {
  ChartLine,
  CodeXml,
  History,
  Layers,
  LayoutDashboard,
  Mail,
  ReceiptText,
  Wallet,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { AppShell } from '@/app/_lib/app-shell';
import { hasDemoInbox, requireViewer, viewerHas } from '@/app/_lib/viewer';
import { ApiScope } from '@/components/ui/use-api';

/** Each page checks the role itself. Here it only spares a member the links that lead nowhere. */
const PAGES = [
  { href: '/dashboard', label: 'Overview', icon: <LayoutDashboard />, role: 'viewer' },
  { href: '/dashboard/usage', label: 'Usage', icon: <ChartLine />, role: 'viewer' },
  { href: '/dashboard/budget', label: 'Budget', icon: <Wallet />, role: 'billing' },
  { href: '/dashboard/plan', label: 'Plan', icon: <Layers />, role: 'billing' },
  { href: '/dashboard/invoices', label: 'Invoices', icon: <ReceiptText />, role: 'billing' },
  { href: '/dashboard/developers', label: 'Developers', icon: <CodeXml />, role: 'viewer' },
  { href: '/dashboard/activity', label: 'Activity', icon: <History />, role: 'account_admin' },
] as const;
const INBOX = {
  href: '/dashboard/inbox',
  label: 'Demo inbox',
  icon: <Mail />,
  role: 'billing',
} as const;

export default async function PortalLayout({
  children,
}: {
  children: ReactNode;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const pages = hasDemoInbox(ctx) ? [...PAGES, INBOX] : PAGES;
  const items = pages.filter(({ role }) => viewerHas(viewer, role));
  return (
    <ApiScope organizationId={viewer.organizationId}>
      <AppShell nav={[{ items }]}>{children}</AppShell>
    </ApiScope>
  );
}
