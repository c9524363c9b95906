"""What people call the columns of a task list. Of two columns for one role, the earlier word wins."""

import re
from collections.abc import Mapping
from functools import lru_cache

from tautplan.formats.table.sheets.cells import Cell, as_text, key, keys

_TASK_COLUMNS = {
    "id": """id, task id, activity id, task code, activity code, task no, task number, task #, activity no,
        activity number, activity #, act id, job id, job no, id no, id number, no, nr, num, number, jobnr,
        code, key, issue key, ref, item no, item id, s no, sl no, sr no, s/n, uid, unique id, row, row id,
        nummer, vorgangsnummer, vorgangsnr, vorgang id, kennung, pos, lfd nr, numéro, identifiant, código,
        identificador, id tarea, id tâche, codice, lp, ид, номер, код, № п/п, 编号, 序号, 标识号, 編號,
        識別碼, 番号, タスクid, 번호, 아이디""",
    "name": """task name, activity name, name, task title, task, tasks, activity, activities, title, job,
        job name, work item, work package, task description, activity description, item, step, operation,
        deliverable, description, subject, summary, what, vorgangsname, vorgang, aufgabe, aufgabenname,
        bezeichnung, tätigkeit, aktivität, arbeitspaket, beschreibung, nom de la tâche, nom, tâche, tâches,
        activité, libellé, désignation, nombre de tarea, nombre de la tarea, nombre, tarea, tareas,
        actividad, actividades, descripción, nome da tarefa, nome, tarefa, atividade, descrição,
        nome attività, attività, descrizione, taaknaam, taak, naam, activiteit, omschrijving,
        aktivitetsnamn, aktivitet, uppgift, namn, opgavenavn, opgave, aktivitetsnavn, oppgave, navn,
        tehtävän nimi, tehtävä, nimi, nazwa zadania, zadanie, nazwa, název úkolu, úkol, název, činnost,
        görev adı, görev, название задачи, название, задача, наименование, наименование работ, работа,
        назва, завдання, 任务名称, 任务, 名称, 工作名称, 任務名稱, 名稱, タスク名, タスク, 作業名, 作業,
        名前, 작업 이름, 작업명, 이름, 작업""",
    "duration": """duration, original duration, planned duration, task duration, activity duration, dur,
        estimated duration, expected duration, target drtn hr cnt, days, work days, working days,
        no of days, number of days, weeks, months, periods, how long, dauer, tage, arbeitstage, wochen,
        durée, jours, duración, días, duração, durata, giorni, duur, dagen, varaktighet, varighed,
        varighet, kesto, czas trwania, doba trvání, trvání, süre, длительность, продолжительность,
        тривалість, 工期, 持续时间, 期間, 所要日数, 日数, 기간, 소요일""",
    "effort": """time, length, expected time, activity time, processing time, estimated time, time estimate,
        estimate, hours, estimated hours, minutes, effort, work, stunden, aufwand, heures, horas, tiempo""",
    "predecessors": """predecessors, predecessor, predecessor details, immediate predecessors, pred, preds,
        immediate predecessor, predecessor ids, predecessor id, depends on, depends, dependencies,
        dependency, deps, dependent on, blocked by, after, follows, preceded by, prerequisites,
        prerequisite, precedence, requires, pred list, wbs predecessors, unique id predecessors, vorgänger,
        abhängigkeiten, abhängig von, prédécesseurs, prédécesseur, antécédents, antériorités, dépendances,
        predecesoras, predecesores, predecesora, predecesor, precedentes, dependencias, depende de,
        predecessoras, predecessores, predecessora, antecessoras, predecessori, voorafgaande taken,
        voorgangers, föregående aktiviteter, föregående, föregångare, foregående opgaver, edeltäjät,
        poprzedniki, předchůdci, öncüller, предшественники, предшественник, попередники, 前置任务,
        紧前工作, 前置任務, 先行タスク, 先行作業, 先行, 선행 작업, 선행""",
    "successors": """successors, successor, successor details, immediate successors, succ, succs, blocks,
        blocking, followed by, succ list, nachfolger, successeurs, sucesoras, sucesores, sucessoras,
        successori, opvolgende taken, efterföljande aktiviteter, następniki, následníci, последователи,
        后续任务, 紧后工作, 後続タスク, 후속 작업""",
    "link_type": "link type, dependency type, relationship type, relationship, relation, anordnungsbeziehung",
    "lag": "lag, min lag, minimum lag, lag time, lead/lag, lag/lead, zeitabstand, décalage, desfase",
    "max_lag": "max lag, maximum lag, max wait, maximum wait",
    "resources": """resource names, resources, resource, resource name, assigned resources, resource list,
        required resources, resources required, resources needed, assigned to, assignee, assignees,
        assigned, crew, trade, who, owner, task owner, responsible, person, team, lead, resource initials,
        ressourcennamen, ressourcen, ressource, verantwortlich, zuständig, bearbeiter, noms ressources,
        noms de ressources, ressources, responsable, nombres de los recursos, recursos, recurso,
        asignado a, nomes dos recursos, responsável, nomi risorse, risorse, responsabile, resourcenamen,
        resursnamn, resurser, ansvarig, ressourcenavne, ressursnavn, resurssien nimet, nazwy zasobów,
        zasoby, názvy zdrojů, zdroje, kaynak adları, названия ресурсов, ресурсы, исполнитель,
        ответственный, 资源名称, 资源, 负责人, 資源名稱, リソース名, リソース, 担当者, 担当, 자원 이름,
        자원, 담당자""",
    "assignments": "assignments",
    "units": "units, resource units, crew size, demand, allocation, units required, einheiten",
    "capacity": """capacity, max units, maximum units, available, availability, units available, limit,
        max, maximum, kapazität, max einheiten, verfügbar, capacité, capacité max, disponible, capacidad,
        capacidad máxima, capacidade, unid máximas, unità max, capaciteit, kapacitet, макс единиц,
        最大单位, 最大単位数, 최대 단위""",
    "mode": "mode, mode no, mode id, option, alternative, variant, modus, modo",
    "modes": "modes",
    "start": """start, start date, planned start, planned start date, scheduled start, begin, begin date,
        starts, starting date, start time, start day, start week, plan start, date start, from, anfang,
        beginn, startdatum, anfangsdatum, starttermin, von, début, date de début, comienzo, inicio,
        fecha de inicio, fecha inicio, data de início, data início, inizio, data inizio, data di inizio,
        begindatum, startdato, aloitus, rozpoczęcie, data rozpoczęcia, zahájení, začátek, başlangıç,
        начало, дата начала, початок, 开始时间, 开始日期, 开始, 開始時間, 開始日, 開始, 시작일, 시작,
        시작 날짜""",
    "finish": """finish, finish date, end, end date, planned finish, planned finish date, planned end,
        planned end date, scheduled finish, ends, end time, finish time, end day, end week, plan end,
        date end, to, ende, enddatum, endtermin, fertig stellen, bis, fin, date de fin, fecha de fin,
        fecha fin, fecha final, término, data de término, fim, data fim, conclusão, fine, data fine,
        data di fine, einde, einddatum, slut, slutdatum, slutdato, slutt, lopetus, zakończenie,
        data zakończenia, dokončení, konec, bitiş, окончание, дата окончания, завершення, 完成时间,
        结束时间, 结束日期, 完成, 完成時間, 終了日, 終了, 종료일, 종료, 완료 날짜, 완료일""",
    "due": "due, due date, due on, fällig, fälligkeitsdatum, échéance, vencimiento",
    "deadline": """deadline, finish no later than, finish by, stichtag, frist, date limite, fecha límite,
        data limite, prazo final, scadenza, крайний срок, 期限, 截止日期, 마감일""",
    "start_no_earlier": "start no earlier than, start no earlier, snet, not before, release date, release",
    "finish_no_earlier": "finish no earlier than, finish no earlier, fnet",
    "start_no_later": "start no later than, start no later, snlt, start by",
    "must_start": "must start on, must start, fixed start",
    "must_finish": "must finish on, must finish, fixed finish",
    "constraint": "constraint type, primary constraint, constraint",
    "constraint_date": "constraint date, primary constraint date",
    "actual_start": "actual start, actual start date, act start date, ist anfang, début réel, comienzo real",
    "actual_finish": """actual finish, actual finish date, actual end, actual end date, act end date,
        ist ende, fin réelle, fin real""",
    "remaining": "remaining duration, remaining, restdauer, durée restante, duración restante",
    "resume": "resume",
    "complete": """% complete, % completed, % done, complete %, completion, % completion, completion %,
        progress, progress %, % progress, pct complete, activity % complete, complete, completed, done, %,
        % abgeschlossen, fortschritt, % achevé, avancement, % completado, progreso, avance, % avance,
        % concluída, % concluído, % completamento, % voltooid, % färdigt, % завершения, 完成百分比, 进度,
        達成率, 進捗率, 進捗, 완료율, 진행률, 완료""",
    "status": "status, activity status, state, statut, estado",
    "milestone": "milestone, is milestone, meilenstein, jalon, hito, marco, веха, 里程碑, マイルストーン",
    "kind": "task type, activity type, type",
    "active": "active, aktiv, actif, activo",
    "calendar": "calendar, task calendar, kalender, calendrier, calendario",
    "parent": """parent, parent id, parent task, parent task id, subtask of, übergeordnet, tâche parente,
        padre, tarea padre""",
    "level": """outline level, level, wbs level, indent, indent level, gliederungsebene, ebene,
        niveau hiérarchique, niveau, nivel de esquema, nivel, nível da estrutura de tópicos, livello,
        уровень структуры, уровень, 大纲级别, アウトライン レベル, 개요 수준""",
    "wbs": """outline number, wbs, wbs id, wbs code, wbs no, wbs number, outline, psp, psp code,
        gliederungsnummer, numéro hiérarchique, edt, eap, сдр, 大纲编号, wbs番号, 개요 번호""",
}
_RESOURCE_COLUMNS = {
    "name": f"resource name, resource, name, {_TASK_COLUMNS['resources']}, ressourcenname, nom, nombre, nome,"
    "nom de la ressource, nombre del recurso, role, equipment, machine, название ресурса, 名称, 名前, 이름",
    "id": "id, resource id, code, initials, no, nr",
    "capacity": f"{_TASK_COLUMNS['capacity']}, units, quantity, qty, count, number, amount, size, headcount,"
    "crew size, fte, anzahl, quantité, cantidad, quantidade, количество, 数量, 수량",
    "budget": "budget, stock",
    "kind": "type, kind, resource type, art, typ, tipo",
    "renewable": "renewable",
    "calendar": "calendar, working days, workdays, base calendar",
    "role": "default role, standardrolle, rôle par défaut, 기본 역할",
}
_LINK_COLUMNS = {
    "from": "predecessor, predecessor id, pred, from, from id, from task, source, pred task id, vorgänger",
    "to": "successor, successor id, succ, to, to id, to task, target, task id, task, nachfolger",
    "link_type": f"{_TASK_COLUMNS['link_type']}, type, pred type",
    "lag": f"{_TASK_COLUMNS['lag']}, lag hr cnt",
    "max_lag": _TASK_COLUMNS["max_lag"],
}
_SETTINGS = {
    "name": "project name, project title",
    "start": "project start, project start date, projektstart, projektbeginn, début du projet",
    "status_date": "status date, data date, statusdatum",
    "week": "working week, work week",
    "hours_per_day": "hours per day, working hours per day",
    "holidays": "holidays, holiday, public holidays, non-working days, feiertage, jours fériés, festivos",
    "capacities": "capacities",
    "budgets": "budgets",
    "keep_starts": "keep typed starts",
    "retained_logic": "retained logic",
}

Vocabulary = Mapping[str, tuple[str, int]]
"""For the key of a header, its role and its rank among that role's words."""


def _vocabulary(columns: Mapping[str, str]) -> Vocabulary:
    words: dict[str, tuple[str, int]] = {}
    for role, spellings in columns.items():
        for rank, word in enumerate(keys(spellings)):
            words.setdefault(word, (role, rank))
    return words


ROLES = tuple(_TASK_COLUMNS)
TASK_WORDS = _vocabulary(_TASK_COLUMNS | {f"setting:{name}": words for name, words in _SETTINGS.items()})
RESOURCE_WORDS = _vocabulary(_RESOURCE_COLUMNS)
LINK_WORDS = _vocabulary(_LINK_COLUMNS)
# Beside a value, and not above a column of tasks, these shorter labels are clear too.
SETTING_WORDS = {
    **_vocabulary({"start": "start date", "week": "working days, workdays"}),
    **_vocabulary(_SETTINGS),
}

YES = set(keys("yes, y, true, 1, x, ja, j, wahr, oui, vrai, sí, sim, да, 是, はい, 예"))
NO = set(keys("no, n, false, 0, nein, nej, nee, falsch, non, faux, não, нет, 否, いいえ, 아니요"))
DONE = set(keys("done, complete, completed, finished, closed, erledigt, fertig, terminé, completado, 完了"))
UNDER_WAY = set(
    keys("""in progress, started, ongoing, under way, wip, doing, working on it, in arbeit, in bearbeitung,
        en cours, en curso, en progreso, em andamento, in corso, 进行中, 進行中, 진행 중""")
)
TOTALS = set(
    keys("""total, totals, sum, subtotal, grand total, total days, total duration, project total, summe,
        gesamt, gesamtsumme, zwischensumme, totaal, totale, totalt, summa, razem, celkem, toplam, итого,
        всего, 合计, 总计, 合計, 합계""")
)

_ASIDE = re.compile(r"[(\[（][^()\[\]]{0,60}[)\]）]")
_TAIL = re.compile(r"(?<=\D\D\D)(\d\d?|(in)?(work|working|calendar)?(days|weeks|hours|hrs|tagen|wochen))$")
_STEMS = {"predecess": "predecessors", "dependson": "predecessors", "successor": "successors"}
_NOT_A_LIST = re.compile("count|number|numof|noof|type|lag|finish|start|end")
_LOOSE = 1000


def role_of(header: Cell, words: Vocabulary) -> tuple[str, int] | None:
    """A header's role and rank. "Duration (days)" and "Predecessor 2" count, but rank last."""
    text = as_text(header)
    if not text or len(text) > 80:
        return None
    if found := words.get(key(text)):
        return found
    bare = _bare(text)
    if found := words.get(bare) or words.get(_TAIL.sub("", bare)):
        return found[0], found[1] + (_LOOSE if bare not in words else 0)
    if words is TASK_WORDS and not _NOT_A_LIST.search(bare.replace("depend", "")):
        return next(((role, 2 * _LOOSE) for stem, role in _STEMS.items() if stem in bare), None)
    return None


@lru_cache(maxsize=4096)
def _bare(header: str) -> str:
    return key(_ASIDE.sub("", header))
