"""Old code pages are told apart by a few words of comment, or are named by the user."""

import pytest

from gpss.source import decode, encoding_named, encoding_warnings

COMMENTS = {
    "Obsługa samochodów na stacji, długość kolejki i średnie obciążenie": "cp1250 iso8859-2 cp852",
    "Příchod zákazníků do obchodu, průměrná doba čekání ve frontě": "cp1250 cp852",
    "Az ügyfelek érkezése, a várakozási idő és a pénztár működése": "cp1250",
    "Dolazak kupaca, čekanje u redu i prosječno vrijeme posluživanja": "cp1250",
    "Müşteri gelişi, kuyrukta bekleme süresi ve çıkış": "cp1254",
    "Pirkėjų atvykimas, eilės ilgis ir vidutinė aptarnavimo trukmė": "cp1257",
    "Arrivée des clients à l'hôtel, durée de la tâche": "cp1252 cp850 mac-roman",
    "Größe der Warteschlange für die Prüfung der Geräte": "cp1252 cp850 mac-roman",
    "Simulación de un día: llegada de camiones al almacén pequeño": "cp1252 cp850",
    "Simulação da estação, tempo médio de serviço": "cp1252",
    "Приход клиентов в парикмахерскую": "cp1251 cp866 koi8-r iso8859-5",
    "Время ожидания и средняя длина очереди для каждого дня": "mac-cyrillic",
    "ПРИХОД КЛИЕНТОВ В ПАРИКМАХЕРСКУЮ": "cp1251 cp866 koi8-r",
    "Надходження клієнтів, їхній час очікування у черзі": "cp1251 koi8-u",
    "Άφιξη πελατών και μέσος χρόνος αναμονής στην ουρά": "cp1253",
    "הלקוחות מגיעים אל הסניף וממתינים בתור עד שהפקיד מתפנה, ואז הם מקבלים שירות ויוצאים": "cp1255",
    "وصول العملاء ومتوسط وقت الانتظار في الطابور": "cp1256",
    "顾客到达理发店，排队等待服务，统计平均等待时间和队列长度": "gbk",
    "客が到着して、窓口の前で順番を待ちます。平均の待ち時間を求める": "cp932",
    "고객이 도착하여 창구 앞에서 기다립니다. 평균 대기 시간을 구합니다": "cp949",
}


def model(comment):
    return f"; {comment}\n GENERATE 10\n TERMINATE 1\n START 1\n"


@pytest.mark.parametrize(
    ("comment", "page"),
    [
        pytest.param(comment, page, id=f"{number}-{page}")
        for number, (comment, pages) in enumerate(COMMENTS.items())
        for page in pages.split()
    ],
)
def test_a_line_of_comment_is_enough(comment, page):
    assert decode(model(comment).encode(page)).text == model(comment)


@pytest.mark.parametrize(
    ("comment", "page"),
    [
        ("REALLOСATE", "cp866"),
        ("il cliente è qui", "cp1252"),
        ("café", "cp1252"),
        ("18 ± 6", "cp1252"),
        ("it’s", "cp1252"),
        ("мин", "cp1251"),
    ],
)
def test_with_little_to_go_on_the_common_pages_win(comment, page):
    assert decode(model(comment).encode(page)).text == model(comment)


def test_a_stray_byte_does_not_spoil_a_file_in_utf8():
    assert decode("Очередь".encode() + b" \xe9").text == "Очередь \ufffd"


def test_only_a_close_guess_gives_a_warning(tmp_path):
    close = decode(model("bière").encode("cp1252"))  # or "bičre" in code page 1250
    clear = decode(model("Приход клиентов в парикмахерскую").encode("cp1251"))
    assert [warning.code for warning in encoding_warnings(tmp_path, close)] == ["guessed-encoding"]
    assert encoding_warnings(tmp_path, clear) == []


def test_a_named_encoding_outranks_the_guess_but_not_a_byte_order_mark():
    named = decode(b"bi\xe8re", "1250")
    assert (named.text, named.is_guess) == ("bičre", False)
    assert decode("bière".encode("utf-8-sig"), "1250").text == "bière"


@pytest.mark.parametrize("name", ["klingon", "base64", "rot13", "idna", "", "a\0"])
def test_other_names_are_refused(name):
    with pytest.raises(ValueError, match="not a known encoding"):
        encoding_named(name)
