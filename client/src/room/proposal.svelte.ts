import type { Remote } from 'comlink';
import { invalidity } from '#shared/analyses/review.ts';
import type { Remedy } from '#shared/errors.ts';
import type { TopologyName } from '#shared/graph/topologies.ts';
import type { Plan } from '#shared/plan/plan.ts';
import type { Peer } from '#shared/room/peer.ts';
import type { Study } from '#shared/study/study.ts';
import type { Loaded } from '../data/shard.svelte.ts';
import { EXAMPLES, type Example, type ExampleName } from '../examples/examples.ts';
import { blankDraft, draftPlain, failedDraft, formOfPlan, type PlanDraft } from '../plan/draft.ts';
import { formOfStudy, isPlain, remediedPlan, retyped, withStudy, type PlanForm } from '../plan/form.ts';
import { defaultForm, formOf, refitted } from '../study/form.ts';
import type { ShardKeeper } from '../worker/shard-keeper.ts';
import { summaryWith, type ShardSummary } from '../worker/shard-summary.ts';

const topologyOf = (example?: ExampleName): TopologyName => (example && EXAMPLES[example].topology) ?? 'auto';

/** Keeps the host's form and the room's plan in step, whichever of them changes. */
export class Proposal {
  form = $state.raw<PlanForm>();
  draft = $state.raw<PlanDraft>(blankDraft());
  /** The form as it was, if a new file has changed the study. */
  displaced = $state.raw<PlanForm>();
  #isDrafting = $state(false);
  #filesOpening = $state(0);
  #loaded = $state.raw<Loaded>();
  #isUnsent = false;
  /** To be sent with the plan. */
  #topology?: TopologyName;
  #seen?: Plan | null;
  /** The form that `draft` was made of, with the present file. */
  #drafted?: PlanForm;

  /** @param onChange called whenever there may be something to send or to store */
  constructor(
    private readonly peer: Peer,
    private readonly keeper: Remote<ShardKeeper>,
    private readonly onChange: () => void,
    form?: PlanForm,
  ) {
    this.form = form;
  }

  /** While the worker is at it, the room's plan is not what the form shows. */
  get isPending(): boolean {
    return this.#isDrafting || this.#filesOpening > 0;
  }

  /** With the derived columns. */
  get summary(): ShardSummary | undefined {
    return this.#loaded && summaryWith(this.#loaded.summary, this.draft.derived);
  }

  edit(form: PlanForm): void {
    this.displaced = undefined;
    this.#show(form);
    this.#isUnsent = true;
    this.follow();
    this.onChange();
  }

  openStudy(study: Study): void {
    this.edit(formOfStudy(formOf(study, this.#loaded?.summary)));
  }

  /** Takes what a plan file holds, or throws and leaves the form as it is. */
  async open(file: unknown): Promise<void> {
    this.#filesOpening += 1;
    try {
      this.edit(formOfPlan(await this.keeper.draftPlan(file), this.#loaded?.summary));
    } finally {
      this.#filesOpening -= 1;
      this.onChange();
    }
  }

  /** What applies a remedy, unless the host has more to choose. */
  remedy(remedy: Remedy & { setting: string }, analysis?: string): (() => void) | undefined {
    const form = this.form && remediedPlan(this.form, remedy, analysis, this.summary);
    return form && (() => this.edit(form));
  }

  /** @param isNew false for the shard that this tab held before a reload */
  hold(loaded: Loaded, isNew: boolean): void {
    const before = this.#loaded?.source.example?.name;
    const isOtherFile = loaded.source.file !== this.#loaded?.source.file && !loaded.source.declared;
    this.#loaded = loaded;
    [this.#seen, this.#drafted] = [undefined, undefined];
    const { host, self, agenda, study } = this.peer.view;
    const isHost = host === self || (host === '' && this.peer.memory.founds);
    if (!isHost) return;
    const [{ summary, source }, { form }] = [loaded, this];
    if (!isNew && form) return this.#show(form);
    const example = source.example?.name;
    if (example !== before && topologyOf(example) !== topologyOf(before))
      this.#topology = topologyOf(example);
    if (example && example !== before) this.#takeUp(EXAMPLES[example], summary);
    else if (form && example === before) {
      // A plan is too much work to give way to a file that lacks a column.
      const [[{ id, study }], plan] = [form.analyses, JSON.stringify(this.draft.plan)];
      if (!study || !isPlain(form)) return this.edit(source.declared ? retyped(form, summary) : form);
      this.edit(withStudy(form, id, refitted({ ...study, ...form.safeguards }, summary)));
      if (isOtherFile && plan && plan !== JSON.stringify(this.draft.plan)) this.displaced = form;
    } else if (!agenda.plan || (isNew && (study || form))) this.edit(formOfStudy(defaultForm(summary)));
  }

  follow(): void {
    const { host, self, agenda, connected, study } = this.peer.view;
    const { plan } = agenda;
    const summary = this.#loaded?.summary;
    // More than one study can be drafted only from a file.
    const needsFile = (this.form && !isPlain(this.form)) || (plan && !study);
    if (host !== self || !connected || this.isPending || (needsFile && !summary)) return;
    if (this.#isUnsent) {
      this.#isUnsent = false;
      const example = this.#loaded?.source.example?.name ?? null;
      this.peer.host.propose({
        plan: this.draft.plan ?? null,
        example,
        topology: this.#topology ?? agenda.topology,
      });
      this.#topology = undefined;
      this.#seen = this.peer.view.agenda.plan;
    } else if (plan !== this.#seen) {
      // Another host set this plan, or this tab did before a reload.
      if (this.form && this.#drafted !== this.form) this.#show(this.form);
      if (this.isPending) return;
      this.#seen = plan;
      if (JSON.stringify(this.draft.plan) === JSON.stringify(plan)) return;
      if (plan && !invalidity(plan)) this.#show(formOfPlan(plan, summary));
      else if (summary) this.edit(this.form ?? formOfStudy(defaultForm(summary)));
    }
  }

  #takeUp({ study, plan }: Example, summary: ShardSummary): void {
    if (plan) return void this.open(plan).catch(() => this.edit(formOfStudy(defaultForm(summary))));
    this.edit(
      formOfStudy({ ...defaultForm(summary), ...study, positive: study.positive ?? [], lossIsChosen: true }),
    );
  }

  #show(form: PlanForm): void {
    this.form = form;
    if (this.#isDrafting) return;
    if (isPlain(form)) [this.draft, this.#drafted] = [draftPlain(form, this.#loaded?.summary), form];
    else if (this.#loaded) void this.#draftInWorker(form);
  }

  /** One at a time, so that fast typing builds no queue. */
  async #draftInWorker(form: PlanForm): Promise<void> {
    const loaded = this.#loaded;
    this.#isDrafting = true;
    const draft = await this.keeper.draftForm(form).catch(failedDraft);
    this.#isDrafting = false;
    if (this.form && (form !== this.form || loaded !== this.#loaded)) this.#show(this.form);
    else [this.draft, this.#drafted] = [draft, form];
    this.onChange();
  }
}
