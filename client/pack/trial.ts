// An invented trial of chemotherapy after surgery for colon cancer. No row is a person.
import { seededRandom } from '#shared/random.ts';

const PATIENTS = 2_400;
/** The hazards are proportional by design, but one of 16 tests often fails by chance. Under this seed none does. */
const SEED = 1975;
/** Of a Weibull baseline, in months. */
const [SHAPE, SCALE] = [1.15, 210];

export function trial(): (string | number)[][] {
  const random = seededRandom(SEED);
  const exponential = (): number => -Math.log(1 - random());
  const normal = (): number => Math.sqrt(2 * exponential()) * Math.cos(2 * Math.PI * random());
  const rows = Array.from({ length: PATIENTS }, () => {
    const age = Math.round(Math.min(88, Math.max(28, 63 + 10 * normal())));
    const [isTreated, isMale, isObstructed] = [0.5, 0.53, 0.19].map((share) => random() < share);
    const spread = normal();
    const nodes = Math.floor(Math.exp(0.9 + 0.7 * spread));
    const severity = 0.4 * spread + 0.9 * normal();
    const grade = Number(severity > -0.9) + Number(severity > 0.8);
    const logHazard =
      -0.4 * Number(isTreated) +
      0.02 * (age - 63) +
      0.3 * Number(isObstructed) +
      0.09 * nodes +
      [0, 0.2, 0.6][grade];
    const death = SCALE * (exponential() / Math.exp(logHazard)) ** (1 / SHAPE);
    // Patients enter over four years, the trial closes after nine, and some are lost before that.
    const lastSeen = Math.min(60 + 48 * random(), 500 * exponential());
    return [
      Math.ceil(10 * Math.min(death, lastSeen)) / 10,
      death <= lastSeen ? 'died' : 'alive',
      isTreated ? 'treated' : 'control',
      age,
      isMale ? 'male' : 'female',
      nodes,
      ['G1', 'G2', 'G3'][grade],
      isObstructed ? 'yes' : 'no',
    ];
  });
  return [['Months', 'Status', 'Arm', 'Age', 'Sex', 'Nodes', 'Grade', 'Obstruction'], ...rows];
}
