" Where every command starts, and where every failure becomes one line.

" Runs the command {name}, as in 'Rename'. {how} may hold:
"   count     the prefix argument, or -1
"   argument  the text after the Ex command
"   lines     [first, last] of an Ex range
"   visual    1 to use the last Visual selection
function! ropewalk#run(name, how) abort
  let command = ropewalk#commands#named(a:name)
  let how = extend({'count': -1, 'argument': '', 'lines': [], 'visual': 0}, a:how)
  let how.command = command.dialog
  return ropewalk#guard(function(command.handler, [how]), '')
endfunction

" The result of {Work}, or {fallback} once its failure has been shown.
function! ropewalk#guard(Work, fallback) abort
  try
    return a:Work()
  catch /^Vim:Interrupt$\|^ropewalk-cancel$/
    call ropewalk#say('Cancelled.')
  catch /^ropewalk: /
    call ropewalk#say(v:exception[len('ropewalk: '):], 'ErrorMsg')
  catch /^Vim(\a\+):E\d/
    call ropewalk#say(matchstr(v:exception, ':\zs.*'), 'ErrorMsg')
  endtry
  return a:fallback
endfunction

function! ropewalk#fail(message) abort
  throw 'ropewalk: ' . a:message
endfunction

function! ropewalk#cancel() abort
  throw 'ropewalk-cancel'
endfunction

" Shows one line and keeps it in :messages. The optional argument is a highlight group.
function! ropewalk#say(message, ...) abort
  let line = substitute(a:message, '\s*\n\s*', ' ', 'g')
  redraw
  execute 'echohl' get(a:, 1, 'None')
  echomsg line
  echohl None
endfunction

" Shows one line for a moment, cut so that Vim does not ask for ENTER.
function! ropewalk#status(message) abort
  redraw
  echo strcharpart(a:message, 0, v:echospace - 1)
endfunction

function! ropewalk#plural(number, noun) abort
  return a:number . ' ' . a:noun . (a:number == 1 ? '' : 's')
endfunction

let s:defaults = {
      \ 'global_prefix': '<C-x>p',
      \ 'local_prefix': '<C-c>r',
      \ 'enable_keys': 1,
      \ 'enable_shortcuts': 1,
      \ 'guess_project': 1,
      \ 'sorted_completions': 1,
      \ 'confirm_saving': 0,
      \ 'vim_completion': 0,
      \ 'extended_complete': 0,
      \ 'enable_autoimport': 1,
      \ 'autoimport_modules': [],
      \ 'autoimport_underlineds': 0,
      \ 'goto_def_newwin': '',
      \ 'open_files_in_tabs': 0,
      \ }

function! ropewalk#option(name) abort
  return get(g:, 'ropevim_' . a:name, s:defaults[a:name])
endfunction
