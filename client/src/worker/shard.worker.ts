import { expose } from 'comlink';
import { readTable } from '#shared/data/read.ts';
import { onlyStudy } from '#shared/plan/plan.ts';
import { serveRunner } from '#shared/worker/bridge.ts';
import { localRunner } from '#shared/worker/local-runner.ts';
import { digitsIn, handOf, type Hand } from '../demo/hand.ts';

import { DigitWatcher } from '../demo/watcher.ts';
import type { Digit } from '../demo/digit.ts';
import { ShardKeeper } from './shard-keeper.ts';

export class ShardWorker extends ShardKeeper {
  #testDigits?: Digit[];

  /** What this shard's digits teach alone. From now on, runs are scored on these test digits too. */
  async learnAlone(testCsv: string): Promise<Hand | undefined> {
    this.#testDigits ??= digitsIn((await readTable(new File([testCsv], 'test.csv'))).table);
    return handOf(this.table, this.#testDigits);
  }

  /** Runs the agent on the shard for one epoch, over the links at the other end of the line. */
  serve(line: number): void {
    serveRunner(
      self,
      line,
      localRunner(
        (plan) => this.tableFor(plan),
        ({ plan, seat }) => {
          const study = onlyStudy(plan);
          return study && new DigitWatcher({ study, seat }, () => this.#testDigits);
        },
      ),
    );
  }
}

expose(new ShardWorker());
