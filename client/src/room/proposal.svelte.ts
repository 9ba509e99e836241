import type { TopologyName } from '#shared/graph/topologies.ts';
import type { Peer } from '#shared/room/peer.ts';
import { planOf, type Plan } from '#shared/plan/plan.ts';
import type { Loaded } from '../data/shard.svelte.ts';
import { EXAMPLES, type ExampleName } from '../examples/examples.ts';
import type { StudyForm } from '../study/candidates.ts';
import { defaultForm, formOf, refitted, studyOf, type Drafted } from '../study/form.ts';

const topologyOf = (example?: ExampleName): TopologyName => (example && EXAMPLES[example].topology) ?? 'auto';

/** Keeps the host's form and the room's study in step, whichever of them changes. */
export class Proposal {
  form = $state.raw<StudyForm>();
  drafted = $state.raw<Drafted>();
  #loaded?: Loaded;
  #isUnsent = false;
  /** To be sent with the study. */
  #topology?: TopologyName;
  #seen?: Plan | null;

  constructor(
    private readonly peer: Peer,
    form?: StudyForm,
  ) {
    this.form = form;
  }

  edit(form: StudyForm): void {
    this.#show(form);
    this.#isUnsent = true;
    this.follow();
  }

  /** @param isNew false for the shard that this tab held before a reload */
  hold(loaded: Loaded, isNew: boolean): void {
    const before = this.#loaded?.source.example?.name;
    this.#loaded = loaded;
    this.#seen = undefined;
    const { host, self, agenda } = this.peer.view;
    const isHost = host === self || (host === '' && this.peer.memory.founds);
    if (!isHost) return;
    const { summary, source } = loaded;
    if (!isNew && this.form) return this.#show(this.form);
    const example = source.example?.name;
    if (example !== before && topologyOf(example) !== topologyOf(before))
      this.#topology = topologyOf(example);
    if (example && example !== before) {
      const { study } = EXAMPLES[example];
      this.edit({ ...defaultForm(summary), ...study, positive: study.positive ?? [], lossIsChosen: true });
    } else if (this.form && example === before) this.edit(refitted(this.form, summary));
    else if (isNew || !agenda.plan) this.edit(defaultForm(summary));
  }

  follow(): void {
    const { host, self, agenda, connected, study } = this.peer.view;
    if (host !== self || !connected) return;
    if (this.#isUnsent) {
      this.#isUnsent = false;
      const example = this.#loaded?.source.example?.name ?? null;
      this.peer.host.propose({
        plan: this.drafted?.study ? planOf(this.drafted.study) : null,
        example,
        topology: this.#topology ?? agenda.topology,
      });
      this.#topology = undefined;
      this.#seen = this.peer.view.agenda.plan;
    } else if (agenda.plan !== this.#seen) {
      // Another host set this study, or this tab did before a reload.
      this.#seen = agenda.plan;
      const summary = this.#loaded?.summary;
      if (this.form) this.#show(this.form);
      if (JSON.stringify(this.drafted?.study) === JSON.stringify(study ?? null)) return;
      if (study) this.#show(formOf(study, summary));
      else if (summary && !agenda.plan) this.edit(this.form ?? defaultForm(summary));
    }
  }

  #show(form: StudyForm): void {
    this.form = form;
    this.drafted = studyOf(form, this.#loaded?.summary);
  }
}
