import type { Logger } from 'pino';
import { Gauge, type Registry } from 'prom-client';
import { withDeadline } from './deadline.js';
import { causeOf, ServiceUnavailableError, type ServiceName } from './errors.js';
import { retrying } from './retry.js';

/** The body of `/readyz`. */
export interface Readiness {
  status: 'ready' | 'unavailable';
  down: ServiceName[];
  services: Record<ServiceName, 'up' | 'down'>;
}

export type Probes = Record<ServiceName, () => Promise<unknown>>;

const WATCH_INTERVAL_MS = 1000;
const SECOND_OPINION_MS = 500;

/** Which services answer. Requests consult the latest result, so that none of them has to wait for a timeout. */
export class Health {
  /** Each with the error that its latest check met. */
  private readonly down = new Map<ServiceName, unknown>();
  private readonly running = new Map<ServiceName, Promise<void>>();
  private readonly services: ServiceName[];
  private readonly gauge: Gauge<'service'>;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly probes: Probes,
    private readonly timeoutMs: number,
    private readonly log: Logger,
    registry: Registry,
  ) {
    this.services = Object.keys(probes) as ServiceName[];
    this.gauge = new Gauge({
      name: 'carillon_service_up',
      help: 'Whether a service answered its latest check.',
      labelNames: ['service'],
      registers: [registry],
    });
  }

  /** A service that failed its latest check, if any did. */
  outage(): ServiceUnavailableError | undefined {
    if (this.down.size === 0) return undefined;
    const [service] = this.services.filter((each) => this.down.has(each));
    return new ServiceUnavailableError(service, this.down.get(service));
  }

  /** Checks every service now. Concurrent callers share the work. */
  async check(): Promise<Readiness> {
    await Promise.all(this.services.map((service) => this.probe(service)));
    const down = this.services.filter((service) => this.down.has(service));
    const states = this.services.map((service) => [service, down.includes(service) ? 'down' : 'up']);
    return {
      status: down.length === 0 ? 'ready' : 'unavailable',
      down,
      services: Object.fromEntries(states) as Readiness['services'],
    };
  }

  /** Keeps checking until `stop`. */
  watch(): void {
    this.timer ??= setInterval(() => void this.check(), WATCH_INTERVAL_MS).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private probe(service: ServiceName): Promise<void> {
    let probe = this.running.get(service);
    if (!probe) {
      // One failure proves little, and would turn away every request.
      const policy = { tries: 2, pauseMs: SECOND_OPINION_MS, isPassing: () => !this.down.has(service) };
      probe = retrying(policy, () => withDeadline(this.probes[service](), this.timeoutMs))
        .then(
          () => this.recordUp(service),
          (error: unknown) => this.recordDown(service, error),
        )
        .finally(() => this.running.delete(service));
      this.running.set(service, probe);
    }
    return probe;
  }

  private recordUp(service: ServiceName): void {
    this.gauge.set({ service }, 1);
    if (this.down.delete(service)) this.log.info({ service }, 'Service is back');
  }

  private recordDown(service: ServiceName, error: unknown): void {
    this.gauge.set({ service }, 0);
    if (!this.down.has(service)) this.log.error({ service, reason: causeOf(error) }, 'Service is down');
    this.down.set(service, error);
  }
}
