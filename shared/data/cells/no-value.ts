// Phrases that stand where a value is lacking, in lower case and without accents or points.

const ONLY_MISSING =
  /^(missing( (value|data))?|(data )?not (available|recorded|reported|provided|given|entered|collected|documented|stated)|unavailable|unrecorded|no (data|value|information|entry)|(value|data) missing|k a|keine (angaben?|daten)|ohne angabe|fehlt|fehlend(er wert)?|nicht (verfugbar|erfasst|erhoben|angegeben|dokumentiert)|(valeur |donnee )?manquante?s?|non (disponib(i?le)|renseignee?|communiquee?|rilevato|registrato|indicato)|pas de donnees|(no|nao) (disponible|disponivel|registrado|informado|consta)|sin (datos?|informacion)|sem (dados?|informacao)|(dato )?(faltante|mancante)|valor (perdido|ausente)|niet (beschikbaar|ingevuld|geregistreerd)|geen (gegevens|data)|ontbreekt|ontbrekend|(uppgift )?saknas|mangler|uoplyst|ikke (oppgitt|oplyst)|ei tietoa|puuttuu|brak danych|neuvedeno|nincs adat|veri yok|нет данных|н\/д|не указано|немає даних|缺失|无数据|欠損|欠測|データなし|결측)$/;

const MAYBE_MISSING =
  /^(unknown|unk|not (known|applicable|evaluated|assessed|done|tested|measured|asked|answered|specified|sure)|unspecified|undetermined|refused( to answer)?|declined( to answer)?|(do not|don['’]?t) know|no (answer|response)|prefer not to (say|answer)|unbekannt|nicht (bekannt|zutreffend)|entfallt|wei(ß|ss) nicht|verweigert|inconnue?|ne sait pas|sans objet|non (applicable|applicabile|noto|so)|refus|desconocid[oa]|no (sabe|aplica|contesta)|ns\/nc|desconhecid[oa]|ignorado|nao (sabe|se aplica)|sconosciut[oa]|onbekend|n v t|nvt|niet van toepassing|weet niet|okand|vet (ej|ikke)|ukendt|ukjent|tuntematon|nieznan[yae]|nie (wiem|dotyczy)|neznamo|ismeretlen|bilinmiyor|неизвестно|невідомо|不明|不详|未知)$/;

/** In brackets a program wrote them, as registries do. */
const BRACKETED = /^[[(<](.+)[\])>]$/;
const STATUS = /^(discrepancy|pending|blank|empty|n\/?a)$/;
const LONGEST = 32;

export const bareWords = (text: string): string =>
  text
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .replace(/[._\s-]+/g, ' ')
    .trim();

const isPhrase = (cell: string): boolean => cell.length <= LONGEST && !/\d/.test(cell);

/** Whether a cell can only mean that there is no value. */
export function meansNoValue(cell: string): boolean {
  if (!isPhrase(cell)) return false;
  if (/^('?-{2,}|[–—]+|n\. ?a\.?)$/i.test(cell)) return true;
  const inner = BRACKETED.exec(cell)?.[1];
  const words = bareWords(inner ?? cell);
  return (
    ONLY_MISSING.test(words) || (inner !== undefined && (MAYBE_MISSING.test(words) || STATUS.test(words)))
  );
}

/** Whether it may mean that, or be an answer in its own right. */
export const mayMeanNoValue = (cell: string): boolean =>
  isPhrase(cell) && MAYBE_MISSING.test(bareWords(cell));
