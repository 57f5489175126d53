;;; ropewalk-xref.el --- A backend for xref, from ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; Definitions, references and a search of the global names.

;;; Code:

(require 'ropewalk-dialog)
(require 'ropewalk-navigate)

(defun ropewalk-xref-backend ()
  "Return this backend's name, for `xref-backend-functions'."
  (unless (file-remote-p default-directory)
    'ropewalk))

(defun ropewalk--xrefs (locations)
  "Return an xref for each of LOCATIONS."
  (mapcar (lambda (each)
            (xref-make (ropewalk--location-text each)
                       (xref-make-file-location (plist-get each :path) (plist-get each :line)
                                                (1- (plist-get each :column)))))
          locations))

(defun ropewalk--at-point-p (identifier)
  "Return non-nil if IDENTIFIER is the name at point, and no other that was typed."
  (equal identifier (thing-at-point 'symbol t)))

(cl-defmethod xref-backend-identifier-completion-table ((_backend (eql 'ropewalk)))
  "Return the project's global names."
  (ropewalk--global-names))

(cl-defmethod xref-backend-definitions ((_backend (eql 'ropewalk)) identifier)
  "Return the definitions of IDENTIFIER."
  (ropewalk--xrefs (if (ropewalk--at-point-p identifier)
                       (ropewalk--definitions)
                     (mapcan #'ropewalk--locate (ropewalk--globals :name identifier)))))

(cl-defmethod xref-backend-references ((_backend (eql 'ropewalk)) identifier)
  "Return the occurrences of IDENTIFIER."
  (let ((where (ropewalk--where "position")))
    (unless (ropewalk--at-point-p identifier)
      (cl-destructuring-bind (&key path line column &allow-other-keys)
          (car (ropewalk--locate (ropewalk--choose-candidate identifier (ropewalk--globals :name identifier))))
        (setq where (list :path path :position (list :line line :column column)))))
    (let ((view (ropewalk--request :dialog/start (append '(:command "find_occurrences") where))))
      (ropewalk--xrefs
       (ropewalk--request-list :dialog/perform (list :dialogId (plist-get view :dialogId)) :locations)))))

(cl-defmethod xref-backend-apropos ((_backend (eql 'ropewalk)) pattern)
  "Return the project's globals whose name has PATTERN in it."
  (ropewalk--xrefs (mapcan #'ropewalk--locate (ropewalk--globals :name pattern :anywhere t))))

(provide 'ropewalk-xref)
;;; ropewalk-xref.el ends here
