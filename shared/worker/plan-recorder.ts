import type { PlanEvent } from '#shared/agent/events.ts';
import type { Notice } from '#shared/errors.ts';
import { isOneStudy } from '#shared/plan/plan.ts';
import {
  hasStepped,
  type AnalysisState,
  type Bulletin,
  type Job,
  type Progress,
} from '#shared/room/runner.ts';
import { Traffic } from '#shared/room/traffic.ts';
import { Recorder } from './recorder.ts';

/** Folds an agent's many events into a few bulletins. */
export class PlanRecorder {
  private readonly startedAt = performance.now();
  private readonly recorders: Recorder[];
  private readonly states: AnalysisState[];
  /** By message, since the analyses that share a column make the same remark on it. */
  private readonly notices = new Map<string, Notice>();
  private bytes = 0;
  private traffic = new Traffic();
  private checkpoints: Bulletin['checkpoints'] = new Map();
  private released: Bulletin['released'] = [];

  constructor(private readonly job: Job) {
    this.recorders = job.plan.analyses.map(() => new Recorder());
    this.states = job.plan.analyses.map(() => 'waiting');
  }

  get shown(): number {
    const unfinished = this.states.findIndex((state) => state === 'waiting' || state === 'running');
    return unfinished >= 0
      ? unfinished
      : Math.max(
          0,
          this.recorders.findLastIndex(({ progress }) => hasStepped(progress)),
        );
  }

  /** Of the analysis that is shown. */
  get progress(): Progress {
    return this.recorders[this.shown].progress;
  }

  note(event: PlanEvent): void {
    const { analysis: at } = event;
    if (event.type === 'sent') {
      this.bytes += event.bytes;
      this.traffic.note(event, this.job.seat.names[event.to], event.bytes);
    } else if (event.type === 'released') this.released.push(event.rows);
    else if (event.type === 'notice' && !this.notices.has(event.message)) {
      const { analyses } = this.job.plan;
      const lead = at !== undefined && analyses.length > 1 ? `Analysis "${analyses[at].name}": ` : '';
      this.notices.set(event.message, { message: lead + event.message, remedies: event.remedies });
    }
    if (at === undefined) return;
    if (event.type === 'ended') return void (this.states[at] = event.hasFailed ? 'failed' : 'done');
    if (this.states[at] === 'waiting') this.states[at] = 'running';
    if (event.type === 'check') this.checkpoints.set(at, event.checkpoint());
    this.recorders[at].note(event);
  }

  bulletin(): Bulletin {
    const { checkpoints, released, bytes, shown } = this;
    const sent = this.traffic.list();
    [this.traffic, this.checkpoints, this.released] = [new Traffic(), new Map(), []];
    const progress: Progress = {
      ...this.progress,
      ...(!isOneStudy(this.job.plan) && { states: [...this.states], shown }),
      seconds: (performance.now() - this.startedAt) / 1_000,
      bytes,
      notices: [...this.notices.values()],
    };
    return { progress, sent, checkpoints, released };
  }
}
