// Titles of about 5, 15 and 40 characters in each language, written for this project by a model.
const TITLES = {
  'English|windows-1252': [
    'It’s;I’m up;“Hi”;© Me',
    'You’re my kite;Don’t wake Zoë;Rain – part two',
    'She said “fly”, and we couldn’t say no…;Copyright © 2004 Kite & Sky – Café mix',
  ],
  'French|windows-1252': [
    'Été;Rêve;Île;Fête',
    'La forêt gelée;Ça ira très bien;Près du cœur',
    'Le cerf-volant vert rentre à la maison tôt;Où est passé le garçon de la rivière ?',
  ],
  'German|windows-1252': [
    'Glück;Süß;Träne;Möwe',
    'Grüße aus Köln;Über den Dächern;Späte Züge',
    'Der grüne Drachen fliegt früh nach Hause;Schöne Nächte an der großen Straße',
  ],
  'Spanish|windows-1252': [
    'Niña;Adiós;Sueño;¡Olé!',
    'Corazón de papel;Mañana quizás;¿Dónde estás?',
    'La cometa verde volvió a la montaña ayer;Canción del pequeño pájaro que no durmió',
  ],
  'Portuguese|windows-1252': [
    'Irmã;Maçã;Você;Verão',
    'Coração de papel;Canções do mar;Não é tão tarde',
    'A pipa verde voltou para o sertão amanhã;As lições que a solidão não me ensinou',
  ],
  'Italian|windows-1252': [
    'Città;Però;Così;Più su',
    'La felicità è qui;Perché non torni;Lunedì sarà blu',
    'L’aquilone verde tornerà più tardi lassù;Non so perché la città è così lontana',
  ],
  'Swedish|windows-1252': [
    'Snö;Hjärta;Vår;Dröm',
    'Två små fåglar;Över ängarna;När du går hem',
    'Den gröna draken flyger hem över sjön;Så länge månen lyser på vår lilla gård',
  ],
  'Danish|windows-1252': [
    'Drøm;Kærlig;Blå;Søen',
    'Den grønne skov;På vej mod øen;Kære lille måne',
    'Den grønne drage flyver hjem over søen;Når blæsten går over træerne på højen',
  ],
  'Polish|windows-1250': [
    'Miłość;Żal;Księżyc;Sen łąk',
    'Zielona łąka śpi;Wróć do mnie dziś;Pieśń o świcie',
    'Zielony latawiec wraca późną nocą do domu;Gdzie są dziewczęta z naszej małej wsi',
  ],
  'Czech|windows-1250': [
    'Řeka;Píseň;Růže;Děti',
    'Večerní písnička;Tři bílé růže;Měsíc nad řekou',
    'Zelený drak se vrací domů přes tři kopce;Když ráno svítí slunce nad naším městem',
  ],
  'Hungarian|windows-1250': [
    'Erdő;Tűz;Eső;Álom',
    'Őszi szél fúj;Zöld erdő mélyén;Gyönyörű tavasz',
    'A zöld sárkány hazarepül a mező fölött;Hűvös őszi estén várlak a régi hídnál',
  ],
  'Russian|windows-1251': [
    'Весна;Дождь;Мечта;Луна',
    'Зелёный змей;Письмо домой;Тихий вечер у реки',
    'Зелёный бумажный змей возвращается домой;Когда над городом опять пойдёт снег',
  ],
  'Russian|koi8-r': [
    'Весна;Дождь;Мечта;Луна',
    'Зелёный змей;Письмо домой;Тихий вечер у реки',
    'Зелёный бумажный змей возвращается домой;Когда над городом опять пойдёт снег',
  ],
  'Ukrainian|windows-1251': [
    'Пісня;Мрія;Вітер;Зорі',
    'Їду до тебе;Місяць над ставом;Твої сині очі',
    'Зелений змій повертається ввечері додому;Коли над містом знову піде перший сніг',
  ],
  'Greek|windows-1253': [
    'Αγάπη;Βροχή;Όνειρο;ΗΛΙΟΣ',
    'Πράσινος αετός;Νύχτα στο νησί;ΤΟ ΠΑΛΙΟ ΛΙΜΑΝΙ',
    'Ο πράσινος χαρταετός γυρίζει στο σπίτι;Όταν βραδιάζει πάνω από τη θάλασσα',
  ],
  'Turkish|windows-1254': [
    'Aşkım;Yağmur;Işık;Rüya',
    'Kırmızı gül açtı;Güneş doğarken;İSTANBUL AKŞAMI',
    'Küçük uçurtma akşam olunca eve dönüyor;Yıldızların altında bir şarkı söyledim',
  ],
  'Hebrew|windows-1255': [
    'אהבה;חלום;גשם;שמיים',
    'עפיפון ירוק;לילה על החוף;שיר של בוקר',
    'העפיפון הירוק חוזר הביתה לפני הערב;כשהשמש שוקעת מעל העיר הישנה שלנו',
  ],
  'Arabic|windows-1256': [
    'حبيبي;قمر;أحلام;المطر',
    'ليلة على البحر;أغنية الصباح;طريق العودة',
    'الطائرة الخضراء تعود إلى البيت في المساء;عندما تغيب الشمس فوق مدينتنا القديمة',
  ],
  'Lithuanian|windows-1257': [
    'Meilė;Žiema;Saulė;Ąžuolas',
    'Žalias aitvaras;Vėjas prie jūros;Grįžk į namus',
    'Žalias aitvaras grįžta namo virš miškų;Kai saulė leidžiasi už mūsų senų kalvų',
  ],
  'Latvian|windows-1257': [
    'Jūra;Vējš;Sapņi;Mīla',
    'Zaļais pūķis;Rīts pie jūras;Nāc atpakaļ',
    'Zaļais pūķis vakarā atgriežas mājās;Kad saule riet pār mūsu veco pilsētu',
  ],
  'Vietnamese|windows-1258': [
    'Mưa;Nhớ em;Đêm;Biển',
    'Cánh diều xanh;Chiều bên sông;TÌNH YÊU MÙA THU',
    'Cánh diều xanh bay về nhà lúc hoàng hôn;Khi mặt trời lặn trên thành phố của tôi',
  ],
  'Thai|windows-874': [
    'รักเธอ;ฝนตก;ดวงดาว;ทะเล',
    'คืนนี้ที่ริมทะเล;เพลงของตอนเช้า;คิดถึงบ้านเรา',
    'ว่าวตัวน้อยลอยกลับมาหาเราในตอนเย็นวันนี้;เมื่อพระอาทิตย์ตกลงหลังเมืองเก่าของเรา',
  ],
  'Japanese|shift_jis': [
    '緑の凧;夕焼け空;ありがとう;雨音',
    '海辺の町で君を待っている;真夜中のオルゴール第二番;ﾐﾄﾞﾘﾉﾀｺ ｶﾞ ﾄﾌﾞ',
    '緑の凧が夕暮れの空を越えて家に帰るころ、僕らは川沿いの道を歩いていた;古い町に初雪が降る夜には、遠くの友だちへ長い手紙を書きたくなるものです',
  ],
  'Japanese|euc-jp': [
    '緑の凧;夕焼け空;ありがとう;雨音',
    '海辺の町で君を待っている;真夜中のオルゴール第二番;春風とピアノのための小品',
    '緑の凧が夕暮れの空を越えて家に帰るころ、僕らは川沿いの道を歩いていた;古い町に初雪が降る夜には、遠くの友だちへ長い手紙を書きたくなるものです',
  ],
  'Korean|euc-kr': [
    '초록 연;첫눈;그리움;바닷가',
    '저녁 강가에서 부른 노래;너를 기다리는 작은 역;봄바람이 불어오면',
    '초록 연이 저녁 하늘을 넘어 집으로 돌아올 때 우리는 강가를 걸었다;오래된 마을에 첫눈이 내리는 밤이면 먼 친구에게 편지를 쓴다',
  ],
  'Chinese|gbk': [
    '绿风筝;初雪;思念故乡;海边',
    '傍晚在河边唱的那一首歌;在小车站等你回来的人;春风吹过我们的村庄',
    '绿色的风筝越过黄昏的天空回到家里的时候，我们正沿着河边的小路慢慢地走;每当古老的小镇下起第一场雪，我就想给远方的朋友写一封很长很长的信',
  ],
  'Chinese|big5': [
    '綠風箏;初雪;思念故鄉;海邊',
    '傍晚在河邊唱的那一首歌;在小車站等你回來的人;春風吹過我們的村莊',
    '綠色的風箏越過黃昏的天空回到家裡的時候，我們正沿著河邊的小路慢慢地走;每當古老的小鎮下起第一場雪，我就想給遠方的朋友寫一封很長很長的信',
  ],
};

export const TITLE_LENGTHS = [5, 15, 40];

export const titles = Object.entries(TITLES).flatMap(([name, byLength]) => {
  const [language, encoding] = name.split('|');
  return byLength.flatMap((texts, index) =>
    texts.split(';').map((text) => ({ language, encoding, length: TITLE_LENGTHS[index], text })),
  );
});
