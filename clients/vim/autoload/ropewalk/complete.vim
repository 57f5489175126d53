" Completion: by a prompt, by luck, or in Vim's own menu.

let s:SCOPES = {'local': 'L', 'global': 'G', 'builtin': 'B'}
let s:KINDS = {
      \ 'function': 'func', 'method': 'meth', 'parameter': 'param', 'class': 'class', 'instance': 'inst',
      \ 'property': 'prop', 'module': 'mod', 'keyword': 'keywd', 'template': 'templ',
      \ }

" :RopeCodeAssist
function! ropewalk#complete#choose(how) abort
  let uses_menu = s:is_inserting() && ropewalk#option('vim_completion')
  let found = s:propose(!uses_menu)
  if empty(found.proposals)
    return ropewalk#say('There are no completions.')
  elseif uses_menu
    return complete(found.start, map(found.proposals, 's:menu_item(v:val)'))
  endif
  let number = s:number(a:how)
  if number >= 0
    let shared = s:common_start(map(found.proposals[: number - 1], 'v:val.name'))
    if len(shared) > len(found.typed)
      call s:insert(found, shared)
    endif
  endif
  let labels = map(copy(found.proposals), {_, each -> each.name . (has_key(each, 'module') ? ' : ' . each.module : '')})
  call s:accept(found, found.proposals[ropewalk#prompt#pick('Completion', labels, found.typed)])
endfunction

" :RopeLuckyAssist
function! ropewalk#complete#lucky(how) abort
  let found = s:propose(1)
  let number = max([0, s:number(a:how)])
  if number >= len(found.proposals)
    return ropewalk#say(empty(found.proposals) ? 'There are no completions.' : 'There are not so many completions.')
  endif
  call s:accept(found, found.proposals[number])
endfunction

function! ropewalk#complete#rests(how) abort
  return map(ropewalk#complete#extended(a:how), 'v:val[0]')
endfunction

function! ropewalk#complete#extended(how) abort
  let found = s:propose(0)
  return map(found.proposals, {_, each -> [strpart(each.name, len(found.typed)), get(each, 'doc', ''), each.detail]})
endfunction

" Vim takes the typed part out of the buffer between its two calls, so the first one asks.
function! ropewalk#complete#omnifunc(findstart, base) abort
  if a:findstart
    let s:omni = ropewalk#guard(function('s:propose_at', [col('.'), 0]), {})
    return empty(s:omni) ? -3 : s:omni.start - 1
  endif
  return map(copy(get(get(s:, 'omni', {}), 'proposals', [])), 's:menu_item(v:val)')
endfunction

function! s:is_inserting() abort
  return mode() =~# '^[iR]'
endfunction

function! s:number(how) abort
  return a:how.argument =~# '^\d\+$' ? str2nr(a:how.argument) : a:how.count
endfunction

" In Normal mode the cursor can't stand behind a line's last character, so what it is on counts as typed.
function! s:propose(with_imports) abort
  let rest = s:is_inserting() ? '' : matchstr(strpart(getline('.'), col('.') - 1), '^\%(\k\+\|\.\|.$\)')
  return s:propose_at(col('.') + len(rest), a:with_imports)
endfunction

" The proposals, and the typed part of the name with its byte column.
function! s:propose_at(column, with_imports) abort
  let params = ropewalk#place#assist(a:column)
  let params.autoimport = a:with_imports && ropewalk#option('enable_autoimport') ? v:true : v:false
  let result = ropewalk#daemon#request('assist/complete', params)
  if !ropewalk#option('sorted_completions')
    call sort(result.proposals, {a, b -> a.name ==# b.name ? 0 : a.name ># b.name ? 1 : -1})
  endif
  let start = ropewalk#place#byte(getline('.'), result.start.column)
  return {'proposals': result.proposals, 'start': start, 'typed': strpart(getline('.'), start - 1, a:column - start)}
endfunction

function! s:accept(found, proposal) abort
  call s:insert(a:found, get(a:proposal, 'text', a:proposal.name))
  if has_key(a:proposal, 'module')
    call ropewalk#autoimport#add(a:proposal)
  endif
endfunction

" Puts {text} in the place of what is typed.
function! s:insert(found, text) abort
  let line = getline('.')
  let text = substitute(a:text, '\n', '&' . matchstr(line, '^\s*'), 'g')
  let lines = split(strpart(line, 0, a:found.start - 1) . text, "\n", 1)
  let end = len(lines[-1]) + 1
  let lines[-1] .= strpart(line, a:found.start - 1 + len(a:found.typed))
  call setline('.', lines[0])
  call append('.', lines[1:])
  call cursor(line('.') + len(lines) - 1, s:is_inserting() ? end : max([1, end - 1]))
  let a:found.typed = a:text
endfunction

function! s:common_start(names) abort
  let shared = a:names[0]
  for name in a:names
    while stridx(name, shared) != 0
      let shared = strcharpart(shared, 0, strchars(shared) - 1)
    endwhile
  endfor
  return shared
endfunction

function! s:menu_item(proposal) abort
  let item = {'word': get(a:proposal, 'text', a:proposal.name), 'abbr': a:proposal.name}
  if ropewalk#option('extended_complete')
    let note = get(a:proposal, 'doc', '')
    if a:proposal.scope ==# 'parameter_keyword'
      let note = has_key(a:proposal, 'default') ? '= ' . a:proposal.default : '*'
    endif
    let kind = get(s:KINDS, a:proposal.detail, a:proposal.detail)
    let item.menu = trim(printf('%s %-5s %s', get(s:SCOPES, a:proposal.scope, ' '), kind, note), ' ', 2)
  endif
  return item
endfunction
