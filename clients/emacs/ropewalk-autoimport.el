;;; ropewalk-autoimport.el --- Adding imports with ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; Imports are added to the unsaved buffer.

;;; Code:

(require 'ropewalk-results)

(defun ropewalk--require-autoimport ()
  "Signal an error if auto-import is off."
  (unless ropewalk-enable-autoimport
    (user-error "Auto-import is off: see `ropewalk-enable-autoimport'")))

(defun ropewalk--identity (chosen)
  "Return the params that name CHOSEN, a candidate or a proposal."
  (list :name (plist-get chosen :name) :module (plist-get chosen :module) :kind (plist-get chosen :kind)))

(defun ropewalk--choose-candidate (name candidates)
  "Return one of CANDIDATES for NAME.  Ask if there are several."
  (cond ((null candidates) (user-error "No module has a global named %s" name))
        ((null (cdr candidates)) (car candidates))
        (t (ropewalk--pick
            (concat "Module for " name)
            (mapcar (lambda (each)
                      (cons (plist-get each (if (equal (plist-get each :kind) "module") :statement :module)) each))
                    candidates)))))

(defun ropewalk--add-import (chosen)
  "Import CHOSEN, a candidate or a proposal.  Return nil if it was imported."
  (let* ((place (ropewalk--unsaved-place))
         (params (append (list :path (plist-get place :path) :text (plist-get place :text))
                         (ropewalk--identity chosen)))
         (edits (ropewalk--request-list :autoimport/edit params :edits)))
    (ropewalk--edit edits)
    edits))

(defun ropewalk-auto-import ()
  "Import the name at point.  Ask for the module if several have it."
  (interactive)
  (ropewalk--require-autoimport)
  (let* ((name (or (thing-at-point 'symbol t) (user-error "Point is on no name")))
         (params (list :name name :path (plist-get (ropewalk--assist-place) :path)))
         (chosen (ropewalk--choose-candidate name (ropewalk--request-list :autoimport/search params :candidates))))
    (message (if (ropewalk--add-import chosen) "Imported %s" "%s is imported already") name)))

(defun ropewalk-generate-autoimport-cache ()
  "Index the project and `ropewalk-autoimport-modules' now."
  (interactive)
  (ropewalk--require-autoimport)
  (let ((result (ropewalk--request
                 :autoimport/generate
                 (list :root (ropewalk--root) :modules (vconcat ropewalk-autoimport-modules)
                       :underlineds (ropewalk--json-boolean ropewalk-autoimport-underlineds)))))
    (message "Indexed %s in %s%s"
             (ropewalk--plural (plist-get result :names) "name")
             (ropewalk--plural (plist-get result :modules) "module")
             (mapconcat (lambda (each) (concat ".  " (ropewalk--explain each))) (plist-get result :warnings) ""))))

(provide 'ropewalk-autoimport)
;;; ropewalk-autoimport.el ends here
