/** Where a character folds to its compatibility decomposition without the marks, if that is ASCII. */
const DECOMPOSING =
  /[\u00b2-\u00b9\u00c0-\u0233\u1d62-\u1d65\u1e00-\u1ef9\u203c-\u2093\u2460-\u24ea]|[\u2c7c\ufb00-\ufb04\ufb06\uff01-\uff3f\uff41-\uff5b\uff5d-\uff5e]/;

/** What Lucene folds although Unicode gives it no such decomposition, as `ASCII=characters`. */
const LOOKALIKES = `
  "=«»“”„″‶❝❞❮❯ %=⁒ '=‘’‚‛′‵‹›❛❜ (=❨❪ ((=⸨ )=❩❫ ))=⸩ *=⁎ -=‐‑‒–—⁻₋ /=⁄ 0=⓿ 1=⓵❶➀➊ 10=⓾❿➉➓
  11=⓫ 12=⓬ 13=⓭ 14=⓮ 15=⓯ 16=⓰ 17=⓱ 18=⓲ 19=⓳ 2=⓶❷➁➋ 20=⓴ 3=⓷❸➂➌ 4=⓸❹➃➍ 5=⓹❺➄➎ 6=⓺❻➅➏
  7=⓻❼➆➐ 8=⓼❽➇➑ 9=⓽❾➈➒ ;=⁏ <=❬❰ >=❭❱ A=ƏȺᴀ AA=Ꜳ AE=ÆǢǼᴁ AO=Ꜵ AU=Ꜷ AV=ꜸꜺ AY=Ꜽ B=ƁƂɃʙᴃ C=ƇȻʗᴄ
  D=ÐĐƉƊƋᴅᴆꝹ E=ƎƐɆᴇⱻ F=ƑꜰꝻꟻ G=ƓǤǥǧɢʛꝽꝾ H=ĦʜⱧⱵ HV=Ƕ I=ƖƗɪᵻꟾ J=Ɉᴊ K=ƘᴋⱩꝀꝂꝄ L=ĿŁȽʟᴌⱠⱢꝆꝈꞀ LL=Ỻ
  M=ƜᴍⱮꟽꟿ N=ŊƝȠɴᴎ O=ØƆƟǾᴏᴐꝊꝌ OE=Œɶ OO=Ꝏ OU=Ȣᴕ P=ƤᴘⱣꝐꝒꝔ Q=ɊꝖꝘ R=ɌʀʁᴙᴚⱤꝚꞂ S=ꜱꞅ SS=ẞ T=ŦƬƮȾᴛꞆ
  TH=ÞꝦ TZ=Ꜩ U=Ʉᴜᵾ V=ƲɅᴠỼꝞꝨ VY=Ꝡ W=ǷᴡⱲ Y=ƳɎʏỾ Z=ƵȜȤᴢⱫꝢ [=⁅❲ ]=⁆❳ ^=‸ a=ɐəɚᶏᶕẚₔⱥⱯ aa=ꜳ
  ae=æǣǽᴂ ao=ꜵ au=ꜷ av=ꜹꜻ ay=ꜽ b=ƀƃɓᵬᶀ c=ƈȼɕↄꜾꜿ d=ðđƌȡɖɗᵭᶁᶑꝺ db=ȸ dz=ʣʥ e=ǝɇɘɛɜɝɞʚᴈᶒᶓᶔⱸ
  f=ƒᵮᶂẛꝼ g=ɠɡᵷᵹᶃꝿ h=ħɥɦʮʯⱨⱶ hv=ƕ i=ıɨᴉᵼᶖ j=ȷɉɟʄʝ k=ƙʞᶄⱪꝁꝃꝅ l=ŀłƚȴɫɬɭᶅⱡꝇꝉꞁ ll=ỻ ls=ʪ lz=ʫ
  m=ɯɰɱᵯᶆ n=ŉŋƞȵɲɳᵰᶇ o=øǿɔɵᴖᴗᶗⱺꝋꝍ oe=œᴔ oo=ꝏ ou=ȣ p=ƥᵱᵽᶈꝑꝓꝕꟼ q=ĸɋʠꝗꝙ qp=ȹ r=ɍɼɽɾɿᵲᵳᶉꝛꞃ
  s=ȿʂᵴᶊẜẝꞄ ss=ß t=ŧƫƭȶʇʈᵵⱦ tc=ʨ th=þᵺꝧ ts=ʦ tz=ꜩ u=ʉᶙ ue=ᵫ v=ʋʌᶌⱱⱴꝟ vy=ꝡ w=ƿʍⱳ x=ᶍ y=ƴɏʎỿ
  z=ƶȝȥɀʐʑᵶᶎⱬꝣ {=❴ }=❵ ~=⁓
`;

const FOLDED = new Map(
  LOOKALIKES.trim()
    .split(/\s+/)
    .flatMap((group) => {
      const [ascii, characters] = group.split('=');
      return Array.from(characters, (character) => [character, ascii]);
    }),
);

export function foldToAscii(term: string): string {
  return term.replace(/[\u0080-\uffff]/g, (character) => FOLDED.get(character) ?? decompose(character));
}

function decompose(character: string): string {
  if (!DECOMPOSING.test(character)) return character;
  const base = character.normalize('NFKD').replace(/\p{M}/gu, '');
  return /^[!-~]+$/.test(base) ? base : character;
}
