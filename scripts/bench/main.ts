import { benchThroughput } from './throughput';
await benchThroughput();
