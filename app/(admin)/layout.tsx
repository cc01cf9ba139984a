import {
  Building2,
  FileJson,
  Gauge,
  HeartPulse,
  History,
  Layers,
  LayoutDashboard,
  ListX,
  MessagesSquare,
  ToggleRight,
  Upload,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { AppShell } from '@/app/_lib/app-shell';

const NAV = [
  {
    items: [
      { href: '/admin', label: 'Overview', icon: <LayoutDashboard /> },
      { href: '/admin/organizations', label: 'Organizations', icon: <Building2 /> },
      { href: '/admin/sales', label: 'Sales and churn', icon: <MessagesSquare /> },
    ],
  },
  {
    label: 'Catalog',
    items: [
      { href: '/admin/plans', label: 'Plans', icon: <Layers /> },
      { href: '/admin/meters', label: 'Meters', icon: <Gauge /> },
      { href: '/admin/features', label: 'Features', icon: <ToggleRight /> },
      { href: '/admin/catalog', label: 'Catalog file', icon: <FileJson /> },
    ],
  },
  {
    label: 'Operations',
    items: [
      { href: '/admin/audit', label: 'Audit log', icon: <History /> },
      { href: '/admin/events', label: 'Events', icon: <ListX /> },
      { href: '/admin/import', label: 'Import usage', icon: <Upload /> },
      { href: '/admin/health', label: 'Health', icon: <HeartPulse /> },
    ],
  },
];

export default async function AdminLayout({
  children,
}: {
  children: ReactNode;
}): Promise<ReactNode> {
  await requireAdmin();
  return <AppShell nav={NAV}>{children}</AppShell>;
}
