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
import { hasDemoInbox, requireViewer } from '@/app/_lib/viewer';
import { ApiScope } from '@/components/ui/use-api';

const PAGES = [
  { href: '/dashboard', label: 'Overview', icon: <LayoutDashboard /> },
  { href: '/dashboard/usage', label: 'Usage', icon: <ChartLine /> },
  { href: '/dashboard/budget', label: 'Budget', icon: <Wallet /> },
  { href: '/dashboard/plan', label: 'Plan', icon: <Layers /> },
  { href: '/dashboard/invoices', label: 'Invoices', icon: <ReceiptText /> },
  { href: '/dashboard/developers', label: 'Developers', icon: <CodeXml /> },
  { href: '/dashboard/activity', label: 'Activity', icon: <History /> },
];

const INBOX = { href: '/dashboard/inbox', label: 'Demo inbox', icon: <Mail /> };

export default async function PortalLayout({
  children,
}: {
  children: ReactNode;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const items = hasDemoInbox(ctx) ? [...PAGES, INBOX] : PAGES;
  return (
    <ApiScope organizationId={viewer.organizationId}>
      <AppShell nav={[{ items }]}>{children}</AppShell>
    </ApiScope>
  );
}
