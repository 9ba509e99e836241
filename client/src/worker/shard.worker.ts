import { expose } from 'comlink';
import { serveRunner } from '#shared/worker/bridge.ts';
import { localRunner } from '#shared/worker/local-runner.ts';
import { ShardKeeper } from './shard-keeper.ts';

export class ShardWorker extends ShardKeeper {
  /** Runs the agent on the shard for one epoch, over the links at the other end of the line. */
  serve(line: number): void {
    serveRunner(
      self,
      line,
      localRunner((study) => this.tableFor(study)),
    );
  }
}

expose(new ShardWorker());
