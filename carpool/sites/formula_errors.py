"""What a spreadsheet shows where a formula failed, in a workbook or in a file exported from one."""

import re

# For an error that has no usual spelling.
ANY_ERROR = "#ERROR!"
# Excel's and LibreOffice's, then the commonest of them in German, Spanish, Portuguese, French and Dutch.
_ERROR = re.compile(
    r"#(?:N/A|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|ERROR)!)|Err:5\d\d"
    r"|#(?:NV|N/D|N/B|¿?(?:NOMBRE|NOME|NOM|NAAM)\?|¡?(?:REF|BEZUG|VERW|WERT|VALOR|VALEUR|WAARDE|DIV/0|DEEL/0)!)"
)


def is_error(text: str) -> bool:
    return _ERROR.fullmatch(text) is not None
