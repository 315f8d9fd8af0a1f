import { stopwords as danish } from '@orama/stopwords/danish';
import { stopwords as dutch } from '@orama/stopwords/dutch';
import { stopwords as english } from '@orama/stopwords/english';
import { stopwords as finnish } from '@orama/stopwords/finnish';
import { stopwords as french } from '@orama/stopwords/french';
import { stopwords as german } from '@orama/stopwords/german';
import { stopwords as italian } from '@orama/stopwords/italian';
import { stopwords as norwegian } from '@orama/stopwords/norwegian';
import { stopwords as portuguese } from '@orama/stopwords/portuguese';
import { stopwords as russian } from '@orama/stopwords/russian';
import { stopwords as spanish } from '@orama/stopwords/spanish';
import { stopwords as swedish } from '@orama/stopwords/swedish';
import snowball from 'snowball-stemmers';
import type { Language, Wording } from '../plan/wording';
import { INNODB_STOP_WORDS } from '../sql/word-queries';
import { fold } from '../text';

const STOP_WORDS: Record<Language, string[]> = {
  english: ['a', ...english],
  ...{ danish, dutch, finnish, french, german, italian, norwegian, portuguese, russian, spanish, swedish },
  none: [],
};

/** Text is searched without its accents, but these stemmers know some endings only with them. */
const ACCENTED_ENDINGS: Partial<Record<Language, [RegExp, string][]>> = {
  french: [
    [/ee(s?)$/, 'ée$1'],
    [/ite(s?)$/, 'ité$1'],
    [/iere(s?)$/, 'ière$1'],
  ],
  italian: [[/ita$/, 'ità']],
  portuguese: [
    [/c(?:ao|oes)$/, 'ção'],
    [/encia(s?)$/, 'ência$1'],
  ],
  russian: [[/(?<=[аеиоуыэюя])и(?=(?:те)?(?:с[яь])?$|ш)/, 'й']],
  spanish: [
    [/cion$/, 'ción'],
    [/logia(s?)$/, 'logía$1'],
  ],
};

/** Folded. */
export function stopWordsOf({ ranker, language, stopWords }: Wording): string[] {
  if (ranker === 'fulltext') return INNODB_STOP_WORDS;
  return stopWords ? STOP_WORDS[language].map(fold) : [];
}

/** Works on folded words. */
export interface Stemmer {
  stem(word: string): string;
  /** What every word with this stem begins with, so that an index or a server can find them without stemming. */
  lead(stem: string): string;
}

export function stemmerOf({ language, stems }: Wording): Stemmer {
  if (!stems || language === 'none') return { stem: (word) => word, lead: (stem) => stem };
  const stemmer = snowball.newStemmer(language);
  const endings = ACCENTED_ENDINGS[language] ?? [];
  const lead = (stem: string): string => {
    const letters = [...stem];
    // A stemmer may rewrite the last letter, as in happy and happi, and the German one writes ß as ss.
    const sure = letters.length > 2 ? letters.slice(0, -1).join('') : stem;
    const sharp = language === 'german' ? stem.indexOf('ss', 1) : -1;
    return sharp > 0 ? sure.slice(0, sharp) : sure;
  };
  return {
    lead,
    stem(word) {
      const stem = fold(
        stemmer.stem(endings.reduce((spelt, [ending, accented]) => spelt.replace(ending, accented), word)),
      );
      // The few words that change further, such as dying, stand for themselves.
      return stem !== '' && word.startsWith(lead(stem)) ? stem : word;
    },
  };
}
