import pytest

from tautplan import InputError, limits
from tautplan.formats import xml_tree
from tautplan.formats.mspdi.reading import outline
from tests.formats.mspdi.plans import after, assign, at, plan, read, resource, said, task

NAME = "Béton – Straße"
XML = plan([task(1, 2, Name=NAME), task(2, 1, after(1))], [resource(1, "Maçon")], [assign(1, 1)])


def declared(encoding):
    return XML.replace("UTF-8", encoding)


@pytest.mark.parametrize(
    "data",
    [
        XML.encode("utf-8-sig"),
        declared("UTF-16").encode("utf-16"),
        declared("UTF-16").encode("utf-16-be"),
        declared("UTF-16").encode(),
        XML.encode("utf-16"),
        declared("windows-1252").encode("cp1252"),
        declared("ISO-8859-1").encode("cp1252"),
        XML.encode("cp1252"),
        XML.replace("\n", "\r\n").encode(),
        f"\n  {XML}\n\0\x1a".encode(),
        XML.partition("\n")[2].encode(),
        XML.replace(' xmlns="http://schemas.microsoft.com/project"', "").encode(),
        XML.replace("</", "</p:").replace("><", "><p:").replace("\n<", "\n<p:").replace("<p:/", "</")
        .replace("xmlns=", "xmlns:p=").encode(),
        XML.replace("<Task>", "<Task><!-- a remark -->").replace("<UID>", "<UID>\n ").encode(),
        XML.replace(NAME, f"<![CDATA[{NAME}]]>").encode(),
        XML.replace("2025-03-03T08", "2025-3-3T8").encode(),
        XML.replace("<Project ", "<!DOCTYPE Project><Project ").encode(),
    ],
    ids=lambda data: "",
)  # fmt: skip
def test_an_ordinary_file_reads_the_same_however_it_was_saved(data):
    assert read(data) == read(XML)
    assert read(data).tasks[0].name == NAME


def test_a_named_encoding_wins_over_a_guess():
    data = plan([task(1, Name="Бетон")]).encode("koi8-r")
    assert read(data, encoding="koi8-r").tasks[0].name == "Бетон"
    assert said(read(data).notes, "encoding=")


def test_entities_are_neither_expanded_nor_fetched(tmp_path):
    (tmp_path / "own.txt").write_text("private")
    for subset in (f'<!ENTITY name SYSTEM "{(tmp_path / "own.txt").as_uri()}">', '<!ENTITY name "x">'):
        xml = plan([task(1, Name="&name;")]).replace(
            "<Project ", f"<!-- > --><!DOCTYPE p [{subset}]><Project "
        )
        with pytest.raises(InputError, match="never expanded or fetched"):
            read(xml)


@pytest.mark.parametrize("depth", [limits.MAX_XML_DEPTH, 100_000])
def test_deep_nesting_is_refused(depth):
    with pytest.raises(InputError, match="limit of 64 levels"):
        read(XML.replace("<Tasks>", "<a>" * depth + "</a>" * depth + "<Tasks>"))


def test_nesting_up_to_the_limit_is_read():
    depth = limits.MAX_XML_DEPTH - 1
    assert read(XML.replace("<Tasks>", "<a>" * depth + "</a>" * depth + "<Tasks>")) == read(XML)


def test_too_many_elements_or_tasks_are_refused(monkeypatch):
    monkeypatch.setattr(outline, "MAX_TASKS", 1)
    with pytest.raises(InputError, match="2 tasks; the limit is 1"):
        read(XML)
    monkeypatch.setattr(xml_tree, "MAX_XML_ELEMENTS", 50)
    with pytest.raises(InputError, match="limit of 50 elements"):
        read(XML)


def test_a_deep_outline_is_refused():
    with pytest.raises(InputError, match="limit is 100 levels"):
        read(plan([task(level, OutlineLevel=level) for level in range(1, 2000)]))


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        (XML[:-200], r"plan.xml: Line \d+: the XML is damaged or cut short"),
        ("<html><body/></html>", "begins with <html>, not <Project>"),
        (plan([]), "no active tasks"),
        (plan([task(1), task(1)]), 'UID of Task 1 is "1"; give each task a UID of its own'),
        (plan([task(7, Duration="5 days")]), r'Line \d+: Duration of Task 7 is "5 days"; .* PT8H0M0S'),
        (plan([task(7, Duration="-PT8H0M0S")]), "a length of 0 or more"),
        (plan([task(7, Duration=f"PT{10**14}H0M0S")]), r"Line \d+: Task 7.*beyond the limit"),
        (plan([task(7, Deadline="03/04/2025")]), 'Deadline of Task 7 is "03/04/2025"; give a date'),
        (plan([task(7, Deadline="2025-02-30T08:00:00")]), "give a date"),
        (plan([task(7, Deadline="9999-01-01T08:00:00")]), "limit of 200 years"),
        (
            plan([task(7, 10**11, ActualStart=at(3), PercentComplete=50, DurationFormat=8)]),
            "limit of 200 years",
        ),
        (plan([task(7, ConstraintType=9)]), "from 0 to 7"),
        (plan([task(7, Active="perhaps")]), "give 0 or 1"),
        (plan([task(1)], [resource(1, "A", MaxUnits="1,5")]), 'MaxUnits of Resource 1 is "1,5"'),
        (plan([task(1)], [resource(1, "A", MaxUnits="1e400")]), "within the limit"),
        (plan([task(1)], MinutesPerDay=2000), "from 1 to 1440"),
        (plan([task(1)], StartDate=None), "StartDate of Project is missing"),
        (plan([task(1, 1, after(2)), task(2, 1, after(1))]), r"Line \d+: The links form a cycle"),
    ],
    ids=lambda value: "",
)
def test_bad_input_names_the_place_and_the_remedy(xml, message):
    with pytest.raises(InputError, match=message):
        read(xml)
