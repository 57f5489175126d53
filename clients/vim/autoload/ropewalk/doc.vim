" Documentation and calltips.

function! ropewalk#doc#text(how) abort
  return s:ask('assist/doc')
endfunction

function! ropewalk#doc#calltip(how) abort
  return s:ask('assist/calltip')
endfunction

function! ropewalk#doc#show(how) abort
  let text = s:ask('assist/doc')
  if empty(text)
    return ropewalk#say('No documentation was found.')
  endif
  call ropewalk#window#show('doc', split(text, "\n"), 'rst')
endfunction

function! ropewalk#doc#show_calltip(how) abort
  let text = s:ask('assist/calltip')
  if empty(text)
    return ropewalk#say('No calltip was found.')
  endif
  call ropewalk#window#tip(substitute(text, '\s*\n\s*', ' ', 'g'))
endfunction

function! s:ask(method) abort
  let text = ropewalk#daemon#request(a:method, ropewalk#place#assist()).text
  return text is v:null ? '' : text
endfunction
