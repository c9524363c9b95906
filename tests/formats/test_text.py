import codecs

import pytest

from tautplan import InputError
from tautplan.formats.text import decode_text

NAMES = {
    "cp1252": [
        "Café",
        "Prüfung;Größe;Übergabe",
        "Diseño;Cimentación;2 días",
        "Fundações;Instalação elétrica",
        "Søren;José;Müller;François",
        "Bæredygtighed på øen",
        "Slab 20 m² – “phase 1” at 5 €",
        "Owner’s review",
        "Études;Façade;Gros œuvre;Réception à l'été",
        "Attività;Più lavori",
        "£500",
        "Å",
        "Pour 30 m³",
    ],
    "cp1250": [
        "Příprava staveniště;Základy;Střecha",
        "Łączenie płyt;Wykończenie;Ściany",
        "Tetőfedés;Előkészítés;Fűtés",
        "Zemní práce;Bednění",
    ],
    "cp1254": ["Kazı işleri;Çatı;Doğrama"],
    "cp1251": ["Фундамент;Стены;Крыша", "Задача", "Проектування;Будівництво", "МОНТАЖ ОКОН И ДВЕРЕЙ"],
    "koi8_r": ["Фундамент;Стены;Крыша"],
    "cp866": ["Фундамент;Стены;Крыша"],
    "cp1253": ["Θεμελίωση;Τοιχοποιία;Στέγη"],
    "cp1255": ["תכנון;יסודות;בניית קירות", "חפירת יסודות;יציקת בטון"],
    "cp1256": ["أعمال الحفر;الأساسات;التشطيبات"],
    "cp949": ["이름;기간;선행 작업", "설계", "1차 조립 및 테스트"],
    "cp932": ["基礎工事;設計;テスト", "設計", "タスク名"],
    "gb18030": ["任务名称;工期;前置任务;主体结构"],
    "cp950": ["任務名稱;工期;前置任務;基礎工程"],
    "cp850": ["Prüfung;Größe;Übergabe"],
    "mac_roman": ["Prüfung;Größe;Übergabe"],
}


@pytest.mark.parametrize(("page", "names"), [(page, each) for page in NAMES for each in NAMES[page]])
def test_a_few_names_show_their_code_page(page, names):
    text = f"ID;Name;Duration\r\n1;{names};5\r\n"
    decoded = decode_text(text.encode(page))
    assert (decoded.text, decoded.guessed) == (text, True)
    assert "--encoding" in decoded.notes[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_mark_names_the_encoding_and_the_bytes_come_back(encoding):
    data = "\ufeff1,설계\n".encode(encoding)
    decoded = decode_text(data, "cp1252")
    assert (decoded.text, decoded.notes) == ("1,설계\n", [])
    assert decoded.bom + decoded.text.encode(decoded.encoding) == data


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_needs_no_mark(encoding):
    assert decode_text("1,설계,5\n".encode(encoding)) == ("1,설계,5\n", encoding, b"", False)


def test_a_named_encoding_is_not_second_guessed():
    assert decode_text(b"\xe8", "Windows-1250") == ("č", "cp1250", b"", False)


@pytest.mark.parametrize("name", ["klingon", "zlib", "a\0"])
def test_an_unknown_encoding_is_refused(name):
    with pytest.raises(InputError, match="encoding="):
        decode_text(b"a", name)


def test_broken_text_names_its_line():
    with pytest.raises(InputError, match="Line 2 is not valid utf-8"):
        decode_text(codecs.BOM_UTF8 + b"a\n\xd1\xf2\xe5\xed\xfb")


def test_any_bytes_decode():
    data = bytes(range(1, 256))
    decoded = decode_text(data)
    assert decoded.text.encode(decoded.encoding) == data


@pytest.mark.parametrize(
    "sound", ["Prüfung;Größe;Übergabe;", "Müller;", "설계;기초 공사;", "\ufeff", "\ufeff설계;"]
)
def test_a_stray_byte_does_not_garble_the_rest(sound):
    decoded = decode_text(sound.encode() + b"Caf\xe9")
    assert decoded.text == sound.removeprefix("\ufeff") + "Café"
    assert "cp1252" in decoded.notes[0]
