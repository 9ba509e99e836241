/** A choice of how to show the room. It is kept in the tab's history entry: a reload has it, and no other tab does. */
export class KeptSwitch {
  #isOn: boolean;

  constructor(
    private readonly name: string,
    isOn = false,
  ) {
    this.#isOn = $state(Boolean(history.state?.[name] ?? isOn));
  }

  get isOn(): boolean {
    return this.#isOn;
  }

  set isOn(isOn: boolean) {
    this.#isOn = isOn;
    history.replaceState({ ...history.state, [this.name]: isOn }, '');
  }
}
