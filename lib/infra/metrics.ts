import { Counter, Gauge, Histogram, Registry } from 'prom-client';

export interface Metrics {
  registry: Registry;
  requestSeconds: Histogram<'route' | 'status'>;
  verdicts: Counter<'outcome'>;
  commitEvents: Histogram;
  queuedEvents: Gauge;
  oldestWaitSeconds: Gauge;
  streamSetAside: Gauge;
  jobs: Counter<'job' | 'outcome'>;
}

export function createMetrics(): Metrics {
  const registry = new Registry();
  const registers = [registry];
  return {
    registry,
    requestSeconds: new Histogram({
      name: 'headroom_request_seconds',
      help: 'Time to answer an API request.',
      labelNames: ['route', 'status'],
      registers,
    }),
    verdicts: new Counter({
      name: 'headroom_events_total',
      help: 'Usage events decided: accepted, duplicate, or the code of the refusal.',
      labelNames: ['outcome'],
      registers,
    }),
    commitEvents: new Histogram({
      name: 'headroom_commit_events',
      help: 'Events that shared one metering transaction.',
      buckets: [1, 4, 16, 64, 256, 1024, 4096],
      registers,
    }),
    queuedEvents: new Gauge({
      name: 'headroom_queued_events',
      help: 'Events waiting for, or inside, a metering transaction.',
      registers,
    }),
    oldestWaitSeconds: new Gauge({
      name: 'headroom_oldest_waiting_event_seconds',
      help: 'How long the oldest of those events has waited.',
      registers,
    }),
    streamSetAside: new Gauge({
      name: 'headroom_stream_set_aside_events',
      help: 'Stream entries that wait, unacknowledged, for an organization that is held up.',
      registers,
    }),
    jobs: new Counter({
      name: 'headroom_jobs_total',
      help: 'Background job attempts.',
      labelNames: ['job', 'outcome'],
      registers,
    }),
  };
}
