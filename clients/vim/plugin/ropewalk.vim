" Python refactoring and code assist. See :help ropewalk.
if exists('g:loaded_ropewalk') || &compatible
  finish
endif
let g:loaded_ropewalk = 1

" When this file is loaded by :source, Vim can't yet find the rest.
if empty(globpath(&runtimepath, 'autoload/ropewalk.vim'))
  let &runtimepath .= ',' . escape(fnamemodify(resolve(expand('<sfile>:p')), ':h:h'), ',')
endif

call ropewalk#commands#define()

function! RopeCompleteFunc(findstart, base) abort
  return ropewalk#complete#omnifunc(a:findstart, a:base)
endfunction

augroup ropewalk
  autocmd!
  autocmd FileType python call ropewalk#keys#attach()
augroup END

if &filetype ==# 'python'
  call ropewalk#keys#attach()
endif
