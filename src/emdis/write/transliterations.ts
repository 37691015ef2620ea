/** Stand-ins for characters that Unicode does not decompose into a Latin letter and marks. Capitals follow from these. */
const LETTERS = `ß=ss æ=ae œ=oe ø=o đ=d ð=d þ=th ł=l ħ=h ı=i ŋ=ng ŧ=t ə=e ĸ=k
  α=a β=v γ=g δ=d ε=e ζ=z η=i θ=th ι=i κ=k λ=l μ=m ν=n ξ=x ο=o π=p ρ=r σ=s ς=s τ=t υ=y φ=f χ=ch ψ=ps ω=o
  а=a б=b в=v г=g ґ=g д=d е=e є=ye ж=zh з=z и=i і=i й=y к=k л=l м=m н=n о=o п=p р=r с=s т=t у=u ф=f х=kh ц=ts ч=ch
  ш=sh щ=shch ъ= ы=y ь= э=e ю=yu я=ya ђ=dj ј=j љ=lj њ=nj ћ=c џ=dz`;
const SIGNS = `‘=' ’=' ‚=' ‛=' ʼ=' ʻ=' ´=' ′=' ‹=' ›=' “=" ”=" „=" ‟=" «=" »=" ‐=- ‒=- –=- —=- ―=- −=- •=* ·=. ⁄=/ ×=x ÷=/
  ±=+/- ≤=<= ≥=>= ≠=!= ≈=~ →=-> ←=<- °=deg €=EUR £=GBP ¥=JPY ©=(c) ®=(R)`;

const entries = (table: string): [string, string][] =>
  table.split(/\s+/).map((entry) => [entry.charAt(0), entry.slice(2)]);
const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const TRANSLITERATIONS: ReadonlyMap<string, string> = new Map([
  ...entries(LETTERS).map(([letter, latin]): [string, string] => [letter.toUpperCase(), capitalised(latin)]),
  ...entries(LETTERS),
  ...entries(SIGNS),
  ['ẞ', 'SS'],
]);
