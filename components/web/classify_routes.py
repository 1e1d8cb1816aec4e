"""Classifies new rows. The page sends its classifier along, so the server need remember nothing."""

from typing import Annotated

from flask import Blueprint, Response, jsonify
from pydantic import Field

from dsvm_core import Classifier, DataFile
from dsvm_core.base.model import Model
from dsvm_core.base.work import to_the_end
from dsvm_core.models.predictions import predict_rows
from dsvm_core.tables.new_rows import NewRows
from dsvm_core.tables.sheet import MAX_COLUMNS

from ..jobs.service import JobService
from .guards import json_body
from .job_routes import binary, cursor, secret, viewer

Cell = Annotated[str, Field(max_length=1000)]


class TypedRow(Model):
    classifier: str
    row: dict[str, Cell] = Field(max_length=MAX_COLUMNS)


class UploadedRows(Model):
    classifier: str
    file: DataFile


def classify_routes(service: JobService) -> Blueprint:
    routes = Blueprint("classify", __name__)

    @routes.post("/api/classify/row")
    def classify_row() -> Response:
        asked = TypedRow.parse(json_body())
        classifier = Classifier.from_json(asked.classifier)
        predictions = to_the_end(predict_rows(classifier, NewRows.of_form(asked.row)))
        *_, name, score = list(predictions.table())[1]
        return jsonify(name=name, score=score, notes=predictions.notes)

    @routes.post("/api/classify")
    def classify_file() -> Response:
        """Start a job, which the page then polls and cancels like any other."""
        asked = UploadedRows.parse(json_body())
        return binary(service.start_classifying(asked.classifier, asked.file, secret(), viewer(), cursor()))

    return routes
