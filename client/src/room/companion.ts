import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { proxy } from 'comlink';
import { messageOf } from '#shared/errors.ts';
import type { Plan } from '#shared/plan/plan.ts';
import { seatIds } from '#shared/room/situation.ts';
import { newMemory, type Memory } from '#shared/room/view.ts';
import { Learner } from '../demo/learner.svelte.ts';
import { exampleNamed, type ExampleName } from '../examples/examples.ts';
import { exampleShard } from '../examples/load.ts';
import type { Result } from '../store/places.ts';
import { joinFromPage, type Joined } from './join.ts';

export const COMPANION_NAMES = ['Demo A', 'Demo B', 'Demo C', 'Demo D'];

/**
 * A real peer that lives in the host's page, so that a lone visitor has a network. It holds a share of the
 * host's example, accepts any plan, and leaves once the host turns to a file of its own.
 */
export class Companion {
  private readonly joined: Joined;
  private readonly learner: Learner;
  private example?: ExampleName;
  private plan: Plan | null = null;
  private work = Promise.resolve();
  private isGone = false;

  /**
   * @param host its own key follows from the host's, so that it comes back as itself after a reload
   * @param hostResult it stores nothing, but every peer of a run ends with the same model
   */
  constructor(
    secret: string,
    host: Memory,
    private readonly share: number,
    private readonly hostResult: () => Result | undefined,
  ) {
    const signer = bytesToHex(sha256(utf8ToBytes(`${host.signer} ${share}`)));
    this.joined = joinFromPage({
      secret,
      memory: {
        ...newMemory({ signer, name: COMPANION_NAMES[share - 1] }),
        demands: { loneRows: 'allow', siteResults: 'show' },
      },
      attended: false,
      onChange: () => queueMicrotask(() => this.follow()),
      onOutcome() {},
    });
    this.learner = new Learner(this.joined, () => this.follow());
  }

  close(forGood = false): void {
    this.isGone = true;
    this.joined.close(forGood);
  }

  private follow(): void {
    if (this.isGone) return;
    const { peer } = this.joined;
    const { agenda, progress, self } = peer.view;
    const [example, plan] = [exampleNamed(agenda.example), agenda.plan];
    if (!plan) return;
    if (!example) return this.close(true);
    const result = this.hostResult();
    const wasSeated = result?.epoch === agenda.epoch && seatIds(agenda.run).includes(self);
    this.learner.follow(this.example, progress ?? (wasSeated ? result.progress : undefined), true);
    if (plan !== this.plan) {
      this.plan = plan;
      this.work = this.work.then(() => this.review(example, plan));
    } else if (peer.memory.consent?.digest !== peer.view.digest) peer.accept('anyone');
  }

  private async review(example: ExampleName, plan: Plan): Promise<void> {
    const { peer, keeper } = this.joined;
    const { share } = this;
    try {
      if (example !== this.example)
        await keeper.read(
          await exampleShard(example, share),
          {},
          {},
          proxy(() => {}),
        );
      this.example = example;
      // Nobody reads its warnings, so the size of the room does not matter.
      const { fault } = await keeper.assess(plan, 0);
      peer.hold({ plan, share, fault: fault?.shareable ?? null, showsFault: true });
    } catch (error) {
      peer.hold({ plan, share, fault: messageOf(error), showsFault: true });
    }
  }
}
