# shellcheck shell=bash
# Bash completion for Couplet's programs. Their options are read from their own -help.

_couplet() {
    local word=$2 before=$3 options
    COMPREPLY=()
    if [[ $before == -case || $before == -pictures ]]; then
        compopt -o dirnames 2>/dev/null
    elif [[ $word == -* ]]; then
        options=$("$1" -help 2>/dev/null | sed -n 's/^  \(-[[:alpha:]-]*\) .*/\1/p')
        mapfile -t COMPREPLY < <(compgen -W "$options" -- "$word")
    else
        compopt -o default 2>/dev/null
    fi
    return 0
}

complete -F _couplet simple simpleC simpleR piso limpo variableDensityCavity potentialFlow newSolver \
    caseReport caseToVTK compareAlgorithms
